"""Seeded scenes that cross shapes, paints, fragment operations and formats at random."""

import random
from itertools import islice

from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.limits import Unsupported
from glpoint.reference.model import Expectation
from glpoint.reference.notation import parse_command

_FACTORS = ("GL_ZERO", "GL_ONE", "GL_SRC_ALPHA", "GL_ONE_MINUS_SRC_ALPHA")
_USUAL_BLENDS = ("GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA", "GL_ONE, GL_ONE", "GL_SRC_ALPHA, GL_ONE")
_SHOWS = ("color", "color", "point_coord", "texture", "frag_coord", "derivatives")
_STENCILS = ("ALWAYS, 3, GL_REPLACE", "EQUAL, 0, GL_KEEP", "NOTEQUAL, 3, GL_REPLACE")
_SIZES = (1, 1.5, 2.25, 3, 4.5, 7, 9, 11.375, 12)


def crossings(limits, seed, count):
    """The expectations of up to so many scenes that the context can run."""
    return islice(_runnable(limits, random.Random(seed), tries=20 * count), count)


def _runnable(limits, choose, tries):
    for _ in range(tries):
        try:
            yield Expectation(_scene(limits, choose), limits)
        except (SceneError, Unsupported):
            continue


def _scene(limits, choose):
    def maybe(chance, *commands):
        return commands if choose.random() < chance else ()

    def color():
        rgb = [choose.choice([0, 255, choose.randrange(256), choose.randrange(256)]) for _ in "rgb"]
        return [*rgb, choose.choice([0, 255, 255, 128, choose.randrange(256)])]

    commands, mode = ["ortho(0, 48, 0, 48, -1, 1)"], "GL_POINTS"
    count = choose.choice([1, 4, 4])
    sizes = [choose.choice(_SIZES) for _ in range(count)]
    texture = choose.choice(["gradient()", "mipmaps()"])
    if limits.has("fixed_function"):
        commands += maybe(0.5, "glEnable(GL_POINT_SPRITE)")
        commands += maybe(0.6, "glEnable(GL_POINT_SMOOTH)")
        test = f"glAlphaFunc({choose.choice(['GL_LESS', 'GL_GREATER'])}, {choose.randrange(5) / 4})"
        commands += maybe(0.25, "glEnable(GL_ALPHA_TEST)", test)
    if limits.has("fixed_function") and (not limits.has("shaders") or choose.random() < 0.6):
        commands += [f"glPointSize({sizes[0]})"]
        commands += maybe(0.3, texture, "glEnable(GL_TEXTURE_2D)", "texcoord(0.3, 0.7)")
        commands += maybe(0.5, "glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1)")
        commands += maybe(0.1, "lighting()", "glEnable(GL_LIGHTING)")
        commands += maybe(0.1, "fog()", "glEnable(GL_FOG)")
    else:
        stage = choose.choice(["vertex", "vertex", "vertex", "tessellation"])
        options = [*maybe(0.3, "discard"), *maybe(0.1, "sample_id"), *maybe(0.1, "frag_depth")]
        words = [stage, "sized", choose.choice(_SHOWS), *options]
        commands += [texture, f"program({', '.join(words)})", f"shader_sizes({sizes})"]
        if limits.has("desktop"):
            commands += ["glEnable(GL_PROGRAM_POINT_SIZE)"]
        if stage == "tessellation":
            mode = "GL_PATCHES"
    if limits.has("point_parameters"):
        commands += maybe(0.2, "glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 8)")
    if limits.has("desktop"):
        commands += maybe(0.5, "glEnable(GL_FRAMEBUFFER_SRGB)")
        commands += maybe(0.3, "glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, 36001)")
    blend = choose.choice([*_USUAL_BLENDS, ", ".join(choose.choices(_FACTORS, k=2))])
    commands += maybe(0.6, "glEnable(GL_BLEND)", f"glBlendFunc({blend})")
    commands += maybe(0.15, "glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE)")
    commands += maybe(0.1, "glDisable(GL_MULTISAMPLE)")
    commands += maybe(0.25, "glEnable(GL_DEPTH_TEST)")
    commands += maybe(0.2, "glEnable(GL_STENCIL_TEST)", f"stencil(GL_{choose.choice(_STENCILS)})")
    commands += maybe(0.15, "glViewport(8, 8, 32, 32)")

    pitch = choose.choice([3, 24, 24])
    places = [
        [
            12 + n % 2 * pitch + choose.randrange(16) / 16,
            12 + n // 2 * pitch + 0.25,
            choose.random(),
        ]
        for n in range(count)
    ]
    commands += [f"positions({places})", f"colors({[color() for _ in places]})"]
    draw = f"glDrawArrays({mode}, 0, {count})"
    commands += maybe(0.3, "begin_count()", draw, "end_count()") or [draw]
    framebuffer = choose.choice(["default", "object"])
    layout = choose.choice(limits.formats(framebuffer) or limits.formats("default"))
    samples = choose.choice([0, 0, choose.choice(limits.default_samples or [0])])
    listed = tuple(map(parse_command, [*commands, "read()"]))
    return Scene(limits.api, listed, 48, 48, framebuffer, samples, "", *layout)
