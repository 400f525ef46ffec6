"""Hooks and conditions that faults of several areas are made from."""

import numpy as np

from equipment.faults.state import NO_PLANE, setting_of
from glpoint.reference.enums import BlendFactor

EIGHTH = 0.125

# Conditions on a draw


def where(condition=None, **wanted):
    """Each keyword is an attribute of the draw, or else of its state or its target."""

    def attribute(draw, name):
        owner = next(each for each in (draw, draw.state, draw.target) if hasattr(each, name))
        return getattr(owner, name)

    return lambda draw: (
        draw.makes_points
        and all(attribute(draw, name) == value for name, value in wanted.items())
        and (condition is None or condition(draw))
    )


def using(*options):
    return lambda draw: draw.options.issuperset(options)


def sized(low, high=np.inf):
    return lambda draw: low <= draw.sizes[0] <= high


# Wrong draws


def resize(wrong, low=0, high=np.inf):
    return lambda draw: draw.resized(
        lambda sizes: np.where((low <= sizes) & (sizes <= high), wrong(sizes), sizes)
    )


def grow(pixels, low=0, high=np.inf):
    return resize(lambda sizes: sizes + pixels, low, high)


def cap(largest):
    return resize(lambda sizes: largest, low=largest)


def move(x=0.0, y=0.0, low=0, high=np.inf):
    def draw_moved(draw):
        chosen = (low <= draw.sizes) & (draw.sizes <= high)
        return [draw.keeping(~chosen), draw.keeping(chosen).moved(x, y)] if chosen.any() else None

    return draw_moved


def under(**changes):
    return lambda draw: draw.under(**changes)


def drop(is_lost=lambda draw: np.ones(len(draw.elements), bool)):
    return lambda draw: draw.keeping(~is_lost(draw))


def drop_below(size):
    return drop(lambda draw: draw.sizes < size)


def stale(piece, is_missed=lambda old, new: True):
    """The rasterizer keeps the value of its last draw, though queries give the new one."""

    def draw_stale(draw):
        if draw.previous is None:
            return None
        old, new = getattr(draw.previous, piece), getattr(draw.state, piece)
        return draw.under(**{piece: old}) if old is not new and is_missed(old, new) else None

    return draw_stale


def without_planes(*planes):
    """Zeroed, not disabled: after a geometry shader llvmpipe clips by disabled planes too."""

    def draw_unclipped(draw):
        lost = draw.state.planes_on.intersection(planes or draw.state.planes_on)
        kept = [NO_PLANE if at in lost else plane for at, plane in enumerate(draw.state.planes)]
        return draw.under(planes=tuple(kept))

    return draw_unclipped


def unseen(draw):
    """It still writes depth and stencil, and is counted."""
    return draw.under(blending=True, blend_factors=(BlendFactor.ZERO, BlendFactor.ONE))


def again_on(draw, x, y):
    """The same draw, on one pixel alone."""
    left, bottom, width, height = draw.state.scissor
    if draw.state.scissor_test and not (left <= x < left + width and bottom <= y < bottom + height):
        return draw.keeping([])
    return draw.under(scissor_test=True, scissor=(int(x), int(y), 1, 1))


# Wrong pixels


def lose_corner(spot):
    spot.box[-1, -1] = spot.background


def lose_middle(spot):
    box = spot.box
    box[len(box) // 2, box.shape[1] // 2] = spot.background


def lose_top_row(spot):
    spot.box[-1] = spot.background


def add_stray(spot):
    spot.pixels[0, 0] = spot.pixels[spot.lit][0]


def round_off(spot):
    box = spot.box
    y, x = np.indices(box.shape[:2]) + 0.5 - np.array(box.shape[:2])[:, None, None] / 2
    box[np.hypot(x, y) > spot.size / 2 + 0.5] = spot.background


def shift_channel(channel, steps):
    def shift(spot):
        lit, values = spot.lit, spot.pixels[..., channel]
        values[lit] = np.clip(values[lit].astype(int) + steps, 0, 255)

    return shift


def invert_channel(channel):
    def invert(spot):
        lit, values = spot.lit, spot.pixels[..., channel]
        values[lit] = 255 - values[lit]

    return invert


def fail_self_check(spot):
    spot.pixels[spot.lit] = (255, 0, 255, 255)


def show_level_for(size_of):
    """The level of `mipmaps()` that a sprite of another size would show."""

    def show(spot):
        level = np.clip(np.ceil(np.log2(64 / size_of(spot)) + 0.5) - 1, 0, 6)
        spot.pixels[spot.lit] = (20 + 36 * level, 236 - 36 * level, 0, 255)

    return show


def fill_channel(channel, value):
    def fill(spot):
        spot.pixels[..., channel][spot.lit] = value

    return fill


# Wrong commands, errors and answers


def sets(piece, condition=lambda value: True, through=""):
    """Whether a command sets that piece of state, to such a value, by that entry point."""

    def test(command):
        its_piece, value = setting_of(command)
        return its_piece == piece and condition(value) and through in ("", command.name)

    return test


def named(name, *leading):
    return lambda command: command.name == name and command.args[: len(leading)] == leading


def ignore(is_chosen):
    return lambda command, context: [] if is_chosen(command) else None


def raising(is_chosen, *codes):
    return lambda command, real, state: list(codes) if is_chosen(command) else None


def answering(is_chosen, wrong):
    """`wrong` gets the real answer as an array, and the state."""
    return lambda query, values, state: (
        np.ravel(wrong(np.array(values), state)).tolist() if is_chosen(query) else None
    )
