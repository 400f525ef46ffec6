"""Plays a list of (name, args) commands, reading errors when the harness would."""

from equipment.plain.context import Context


def play(profile, commands, width, height, samples):
    """The errors and the answers by command index, and the pictures."""
    errors, answers, pictures = {}, {}, []
    contexts = [Context(profile, width, height, samples, pictures) for _ in range(2)]
    context, in_block = contexts[0], False
    for index, (name, args) in enumerate(commands):
        if name == "context":
            context = contexts[args[0]]
            continue
        if (answer := context.run(name, args)) is not None:
            answers[index] = answer
        if name in ("glBegin", "glEnd"):
            in_block = name == "glBegin"
        if context.errors and not in_block:
            errors[index], context.errors = context.errors, []
    return errors, answers, pictures
