"""Plays a scene's commands, reading errors when the harness would."""

from functools import cache

import numpy as np

from equipment.plain.context import Context
from equipment.plain.framebuffer import Framebuffer


def play(profile, scene):
    """The errors and the answers by command index, and the pictures."""
    errors, answers = {}, {}
    reads = [name for name, _ in scene.commands].count("read")
    pictures = np.zeros((reads, scene.height, scene.width, 4), np.uint8)
    unread = iter(pictures)

    @cache
    def numbered(number):
        return Context(profile, Framebuffer(profile, scene), unread)

    context, in_block = numbered(0), False
    for index, (name, args) in enumerate(scene.commands):
        if name == "context":
            context = numbered(int(args[0]))
            continue
        with np.errstate(all="ignore"):  # scenes hold infinities on purpose
            answer = context.run(name, args)
        if answer is not None:
            answers[index] = answer
        if name in ("glBegin", "glEnd"):
            in_block = name == "glBegin"
        if context.errors and not in_block:
            errors[index], context.errors = context.errors, []
    return errors, answers, pictures
