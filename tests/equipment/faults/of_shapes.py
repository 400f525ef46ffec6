"""Faults in how aliased, smooth, multisampled and sprite points are rasterized."""

from dataclasses import replace
from functools import partial

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import (
    EIGHTH,
    add_stray,
    cap,
    drop,
    drop_below,
    fill_channel,
    grow,
    ignore,
    lose_corner,
    lose_middle,
    lose_top_row,
    move,
    resize,
    round_off,
    sets,
    shift_channel,
    sized,
    under,
    where,
)
from glpoint.reference.enums import GL

aliased = partial(where, shape="aliased")
smooth = partial(where, shape="smooth")
sprite = partial(where, shape="sprite")
sampled_disc = partial(where, shape="sampled disc")
sampled_square = partial(where, shape="sampled square")


def of_parity(parity):
    return lambda draw: np.rint(draw.sizes[0]) % 2 == parity


def snap_centres(steps):
    def snap(draw):
        ones = draw.one_by_one()
        return [one.moved(*np.floor(one.window[0] * steps) / steps - one.window[0]) for one in ones]

    return snap


def flip_by_width(draw):
    return draw.moved(y=draw.target.width - draw.target.height)


def halve_odd_height(draw):
    return draw.moved(y=-(draw.target.height % 2) / 2)


def lose_precision_far_out(draw):
    far = draw.window[:, 0] > 2048
    return [draw.keeping(~far), draw.keeping(far).moved(x=0.5)] if far.any() else None


def past_first(count):
    return lambda draw: np.arange(len(draw.elements)) >= count


def indices_as_bytes(draw):
    return draw.choosing(draw.elements % 256)


def first_color_for_all(draw):
    if draw.state.colors is None:
        return None
    return draw.under(color=tuple(draw.state.colors[0].tolist()), colors=None)


def premultiply(spot):
    lit = spot.lit
    spot.pixels[lit, :3] = spot.pixels[lit, :3] * (spot.pixels[lit, 3:] / 255)


def dim_a_ring(spot):
    """Just inside the rim, where any coverage will do as long as it falls outward."""
    box = spot.box
    row = box[len(box) // 2, :, 3]
    row[:2] = (row.max(), row.max() // 2)[: len(row)]


def dim_rim_by_column(spot):
    lit = spot.lit
    rim = lit & ~(np.roll(lit, 1, 1) & np.roll(lit, -1, 1))
    if spot.corner[0] % 2:
        spot.pixels[rim, 3] //= 2


def dim_rim(spot):
    """Legal, since it falls outward and moves with the point, but far from the exact area."""
    lit = spot.lit
    inner = np.all([np.roll(lit, step, axis) for step in (-1, 1) for axis in (0, 1)], axis=0)
    spot.pixels[lit & ~inner, 3] //= 8


def fade(wider, power):
    def draw_faded(draw):
        ratio = draw.state.size / draw.state.threshold
        if ratio >= 1 or draw.is_attenuated:
            return None
        faded = draw.tinted(1, 1, 1, ratio**power).under(threshold=0.0)
        return faded.under(size=draw.state.threshold) if wider else faded

    return draw_faded


def flip_origin(draw):
    return draw.under(origin=GL.LOWER_LEFT + GL.UPPER_LEFT - draw.state.origin)


def mirror_s(spot):
    spot.box[..., 0] = spot.box[:, ::-1, 0].copy()


def run_s_from_centre_to_centre(spot):
    box = spot.box
    box[..., 0] = np.linspace(0, 255, box.shape[1])


def stretch_s_over_what_is_left(spot):
    box = spot.box
    if box.shape[1] < spot.size - 1 and spot.size < spot.draw.state.maximum:
        box[..., 0] = np.rint((np.arange(box.shape[1]) + 0.5) / box.shape[1] * 255)


def divide_coordinates_by_w(spot):
    if (weight := spot.draw.clip[0, 3]) != 1:
        spot.box[..., :2] = np.minimum(spot.box[..., :2] / weight, 255)


def lose_partial_column(spot):
    box = spot.box
    if (box[1:2, 0] != box[1:2, 1:2]).any():
        box[:, 0] = spot.background


def is_replacing(draw):
    return bool(draw.state.replacing)


def shows_texcoord(draw):
    return (draw.shows or "").startswith("texcoord") and is_replacing(draw)


# fmt: off
CRUDE_COVERAGE = Fault("crude-rim", "smooth.coverage", "gl", pixels=dim_rim,
                       when=smooth(), sizes=(4, 6))

# Other sample positions would explain these, and where coverage is sampled cannot be queried.
DOUBTFUL = [
    Fault("squares-rounded", "multisample.square", "gles2", Shipped.LEGACY_ROUNDING,
          draw=resize(np.rint), when=sampled_square()),
    Fault("square-53-is-54", "multisample.square", "glcore", draw=grow(1, 53, 53),
          when=sampled_square()),
    Fault("small-squares-vanish", "multisample.square", "gles2", Shipped.VANISHING,
          draw=drop_below(1), when=sampled_square()),
    Fault("squares-biased-in-window", "multisample.square", "glcore", Shipped.FRAMEBUFFER_KIND,
          draw=move(y=EIGHTH), when=sampled_square(is_object=False),
          needs_multisampled_window=True),
    Fault("squares-single-sampled", "multisample.square", "glcore", draw=under(multisample=False),
          when=sampled_square()),
    Fault("partly-covered-column-lost", "multisample.square", "glcore", pixels=lose_partial_column,
          sizes=(4, 8), when=sampled_square()),
]

FAULTS = [
    Fault("truncated", "aliased.width", shipped=Shipped.TRUNCATION, draw=resize(np.floor),
          when=aliased()),
    Fault("truncated-when-large", "aliased.width", "gl", Shipped.TRUNCATION,
          draw=resize(np.floor, low=128), when=aliased()),
    Fault("rounded-up", "aliased.width", "gles1", draw=resize(np.ceil), when=aliased()),
    Fault("rounds-up-from-0.45", "aliased.width", "gl", draw=grow(0.05), when=aliased()),
    Fault("size-37-is-38", "aliased.width", "gl", draw=grow(1, 37, 37), when=aliased()),
    Fault("size-201-is-200", "aliased.width", "gles1", draw=grow(-1, 201, 201), when=aliased()),
    Fault("sizes-70-to-90-wide-in-fbo", "aliased.width", "gl", Shipped.FRAMEBUFFER_KIND,
          draw=grow(1, 70, 90), when=aliased(is_object=True)),
    Fault("corner-missing-at-size-50", "aliased.width", "gl", pixels=lose_corner, sizes=(50, 50),
          when=aliased()),
    Fault("hole-in-large-points", "aliased.width", "gl", pixels=lose_middle, sizes=(100, 110),
          when=aliased()),
    Fault("oblong-at-a-tie", "aliased.width", "gl", pixels=lose_top_row, sizes=(3.5, 3.5),
          when=aliased()),
    Fault("stray-pixel-at-size-11", "aliased.width", "gl", pixels=add_stray, sizes=(11, 11),
          when=aliased()),
    Fault("small-points-vanish", "aliased.at-least-one", shipped=Shipped.VANISHING,
          draw=drop_below(0.5), when=aliased()),
    Fault("tiny-points-vanish", "aliased.at-least-one", "gl", draw=drop_below(0.01),
          when=aliased()),
    Fault("stops-at-64", "aliased.maximum", shipped=Shipped.MAXIMUM, draw=cap(64), when=aliased()),
    Fault("stops-one-short", "aliased.maximum", "gl", Shipped.MAXIMUM, draw=cap(254),
          when=aliased()),
    Fault("maximum-not-enforced", "aliased.maximum", "gl", Shipped.MAXIMUM,
          limits=lambda limits: replace(limits, aliased_range=(1, 254), smooth_range=(1, 254))),
    Fault("advertises-8192", "aliased.maximum", "gl", Shipped.MAXIMUM,
          limits=lambda limits: replace(limits, aliased_range=(1.0, 8192.0))),
    Fault("huge-size-wraps", "aliased.maximum", "gl",
          draw=resize(lambda size: size % 4096 / 64, 4096), when=aliased()),
    Fault("half-a-pixel-off", "aliased.centre", draw=move(0.5, 0.5), when=aliased()),
    Fault("odd-biased-in-x", "aliased.centre", "gl", draw=move(x=EIGHTH),
          when=aliased(of_parity(1))),
    Fault("even-biased-in-y", "aliased.centre", "gles1", draw=move(y=-EIGHTH),
          when=aliased(of_parity(0))),
    Fault("biased-in-fbo", "aliased.centre", "gl", Shipped.FRAMEBUFFER_KIND, draw=move(y=EIGHTH),
          when=aliased(is_object=True)),
    Fault("biased-at-size-one", "aliased.centre", "gl", draw=move(x=-EIGHTH, high=1),
          when=aliased()),
    Fault("biased-when-large", "aliased.centre", "gl", draw=move(x=EIGHTH, low=128),
          when=aliased()),
    Fault("flipped-about-the-width", "aliased.centre", "gl", draw=flip_by_width, when=aliased()),
    Fault("odd-height-halved", "aliased.centre", "gl", draw=halve_odd_height, when=aliased()),
    Fault("imprecise-far-out", "aliased.centre", "gl", draw=lose_precision_far_out, when=aliased()),
    Fault("green-three-steps-low", "aliased.same-data", pixels=shift_channel(1, -3),
          when=aliased()),
    Fault("red-one-step-low", "aliased.exact-color", pixels=shift_channel(0, -1), when=aliased()),
    Fault("alpha-forced-to-one", "aliased.same-data", "gl", pixels=fill_channel(3, 255),
          when=aliased()),
    Fault("first-color-for-all", "aliased.same-data", "gl", draw=first_color_for_all,
          when=aliased()),
    Fault("replaces-without-sprites", "aliased.same-data", "gl", draw=under(sprite=True),
          when=aliased(is_replacing)),
    Fault("immediate-size-one", "aliased.any-path", "gl", draw=under(size=1.0),
          when=aliased(path="immediate")),
    Fault("listed-points-wide", "aliased.any-path", "gl", draw=grow(1), when=aliased(path="list")),
    Fault("byte-indices-lose-the-last", "aliased.any-path", "gles1",
          draw=lambda draw: draw.keeping(slice(-1)),
          when=aliased(indices=(GL.UNSIGNED_BYTE, "client"))),
    Fault("indexed-points-truncated", "aliased.width", "gl", draw=resize(np.floor),
          when=aliased(path="elements")),
    Fault("long-draws-cut-short", "aliased.any-path", "gl", draw=drop(past_first(1024)),
          when=aliased()),
    Fault("indices-read-as-bytes", "aliased.any-path", "gl", draw=indices_as_bytes,
          when=aliased(path="elements")),

    Fault("ignored", "smooth.disc", shipped=Shipped.SMOOTHING_LOST, draw=under(smooth=False),
          when=smooth()),
    Fault("ignored-when-wide", "smooth.disc", "gl", Shipped.SMOOTHING_LOST,
          draw=under(smooth=False), when=smooth(sized(64))),
    Fault("ignored-at-size-seven", "smooth.disc", "gl", Shipped.SMOOTHING_LOST,
          draw=under(smooth=False), when=smooth(sized(7, 7))),
    Fault("ignored-with-a-shader", "smooth.disc", "gl", Shipped.SMOOTHING_LOST,
          draw=under(smooth=False), when=smooth(shows="color")),
    Fault("ignored-when-fastest", "smooth.disc", "gles1", draw=under(smooth=False),
          when=smooth(hint=GL.FASTEST)),
    Fault("ignored-when-textured", "smooth.disc", "gl", draw=under(smooth=False),
          when=smooth(textured=True)),
    Fault("size-45-is-47", "smooth.disc", "gl", draw=grow(2, 45, 45), when=smooth()),
    Fault("a-twentieth-too-small", "smooth.disc", "gl", draw=resize(lambda size: size * 0.95),
          when=smooth()),
    Fault("half-a-pixel-off-in-fbo", "smooth.disc", "gl", Shipped.FRAMEBUFFER_KIND,
          draw=move(y=0.5), when=smooth(is_object=True)),
    Fault("snapped-to-pixels", "smooth.disc", "gl", draw=snap_centres(1), when=smooth()),
    Fault("hole-in-the-middle", "smooth.disc", "gl", pixels=lose_middle, sizes=(12, 12),
          when=smooth()),
    Fault("stray-pixel", "smooth.disc", "gl", pixels=add_stray, sizes=(20, 20), when=smooth()),
    Fault("size-one-vanishes", "smooth.supported-size", shipped=Shipped.VANISHING,
          draw=drop_below(1.01), when=smooth()),
    Fault("stops-at-128", "smooth.supported-size", "gl", Shipped.MAXIMUM, draw=cap(128),
          when=smooth()),
    Fault("maximum-not-enforced", "smooth.supported-size", "gl", Shipped.MAXIMUM,
          limits=lambda limits: replace(limits, smooth_range=(1.0, 250.0))),
    Fault("even-sizes-only", "smooth.supported-size", "gl",
          draw=resize(lambda size: np.ceil(size / 2) * 2), when=smooth()),
    Fault("premultiplied", "smooth.alpha-only", pixels=premultiply, when=smooth()),
    Fault("vertex-alpha-lost", "smooth.alpha-only", "gl", pixels=fill_channel(3, 255),
          when=smooth()),
    Fault("alpha-halved-when-translucent", "smooth.alpha-only", "gl",
          draw=lambda draw: draw.tinted(1, 1, 1, 0.5),
          when=smooth(lambda draw: draw.state.colors is not None)),
    Fault("red-three-steps-low", "smooth.alpha-only", "gl", pixels=shift_channel(0, -3),
          when=smooth()),
    Fault("dark-ring", "smooth.monotonic", "gl", pixels=dim_a_ring, sizes=(5, 9), when=smooth()),
    Fault("size-6-smaller-than-5.5", "smooth.monotonic", "gl", draw=grow(-1, 6, 6), when=smooth()),
    Fault("rim-depends-on-column", "smooth.local", "gl", pixels=dim_rim_by_column, sizes=(5, 7),
          when=smooth()),

    Fault("discs-have-a-hole", "multisample.disc", "gl", pixels=lose_middle, sizes=(8, 64),
          when=sampled_disc()),
    Fault("discs-lose-their-alpha", "multisample.disc", "gl", pixels=fill_channel(3, 255),
          when=sampled_disc()),
    Fault("smooth-flag-widens", "multisample.disc", "gl", Shipped.SAMPLED_SHAPE, draw=grow(1),
          when=sampled_disc(smooth=True)),
    Fault("discs-rounded", "multisample.disc", "gl", Shipped.LEGACY_ROUNDING, draw=resize(np.rint),
          when=sampled_disc()),
    Fault("disc-23-is-25", "multisample.disc", "gl", draw=grow(2, 23, 23), when=sampled_disc()),
    Fault("discs-stop-at-64", "multisample.disc", "gl", Shipped.MAXIMUM, draw=cap(64),
          when=sampled_disc()),
    Fault("discs-a-pixel-off", "multisample.disc", "gl", draw=move(x=1), when=sampled_disc()),
    Fault("sprites-are-round", "multisample.square", "gl", Shipped.SAMPLED_SHAPE, pixels=round_off,
          sizes=(8, 12), when=sampled_square()),
    Fault("square-53-is-56", "multisample.square", "glcore", draw=grow(3, 53, 53),
          when=sampled_square()),
    Fault("squares-stop-at-128", "multisample.square", "gles2", Shipped.MAXIMUM, draw=cap(128),
          when=sampled_square()),
    Fault("squares-stop-at-200", "multisample.square", "gl", Shipped.MAXIMUM, draw=cap(200),
          when=sampled_square()),
    Fault("squares-below-four-vanish", "multisample.square", "gles2", Shipped.VANISHING,
          draw=drop_below(4), when=sampled_square()),
    Fault("squares-a-pixel-off-in-window", "multisample.square", "glcore", Shipped.FRAMEBUFFER_KIND,
          draw=move(y=1), when=sampled_square(is_object=False),
          needs_multisampled_window=True),
    Fault("cannot-be-switched-off", "multisample.off", "glcore", draw=under(multisample=True)),
    Fault("off-loses-smoothing", "multisample.off", "gl", draw=under(smooth=False),
          when=smooth(multisample=False)),
    Fault("fade-widens-only", "multisample.fade", "glcore", draw=fade(wider=True, power=0),
          when=sampled_square()),
    Fault("fade-dims-only", "multisample.fade", "glcore", draw=fade(wider=False, power=2),
          when=sampled_square()),
    Fault("fade-not-squared", "multisample.fade", "gl", draw=fade(wider=True, power=1),
          when=sampled_square()),
    Fault("fades-without-samples", "multisample.no-fade", draw=fade(wider=True, power=2),
          when=where(samples=0)),
    Fault("fades-when-switched-off", "multisample.no-fade", "glcore",
          draw=fade(wider=True, power=2), when=where(lambda draw: draw.target.samples,
                                                     multisample=False)),

    Fault("rounded", "sprite.square", shipped=Shipped.LEGACY_ROUNDING, draw=resize(np.rint),
          when=sprite()),
    Fault("rounded-when-large", "sprite.square", "glcore", Shipped.LEGACY_ROUNDING,
          draw=resize(np.rint, low=65), when=sprite()),
    Fault("size-150-is-151", "sprite.square", "gles2", draw=grow(1, 150, 150), when=sprite()),
    Fault("an-eighth-too-wide", "sprite.square", "gles2", draw=grow(EIGHTH), when=sprite()),
    Fault("biased-in-fbo", "sprite.square", "glcore", Shipped.FRAMEBUFFER_KIND,
          draw=move(y=-EIGHTH), when=sprite(is_object=True)),
    Fault("biased-when-large", "sprite.square", "gles2", draw=move(x=EIGHTH, low=65),
          when=sprite()),
    Fault("centres-in-quarters", "sprite.square", "glcore", draw=snap_centres(4),
          when=sprite(sized(1.5, 2.5))),
    Fault("flipped-about-the-width", "sprite.square", "gles2", draw=flip_by_width, when=sprite()),
    Fault("long-draws-cut-short", "sprite.square", "glcore", draw=drop(past_first(1024)),
          when=sprite()),
    Fault("corner-missing", "sprite.square", "glcore", pixels=lose_corner, sizes=(29, 29),
          when=sprite()),
    Fault("blue-four-steps-high", "sprite.square", "gles2", pixels=shift_channel(2, 4),
          when=sprite()),
    Fault("first-color-for-all", "sprite.square", "gl", draw=first_color_for_all, when=sprite()),
    Fault("small-ones-vanish", "sprite.range", "gl", Shipped.VANISHING, draw=drop_below(0.5),
          when=sprite()),
    Fault("stops-one-short", "sprite.range", "gles2", Shipped.MAXIMUM, draw=cap(254),
          when=sprite()),
    Fault("smoothing-wins", "sprite.not-smooth", draw=under(sprite=False),
          when=sprite(smooth=True)),
    Fault("no-replacement-on-unit1", "sprite.replace",
          draw=lambda draw: draw.under(replacing=draw.state.replacing - {1}), when=sprite()),
    Fault("replaces-every-unit", "sprite.replace", "gl", draw=under(replacing=frozenset({0, 1})),
          when=sprite(is_replacing)),
    Fault("q-is-zero", "sprite.replace", "gl", Shipped.SPRITE_COORDINATES,
          pixels=fill_channel(3, 0), when=sprite(shows_texcoord)),
    Fault("s-mirrored", "sprite.replace", "gles1", Shipped.SPRITE_COORDINATES, pixels=mirror_s,
          when=sprite(is_replacing)),
    Fault("t-is-zero", "sprite.point-coord", shipped=Shipped.SPRITE_COORDINATES,
          pixels=fill_channel(1, 0), when=sprite(shows="point_coord")),
    Fault("s-from-centre-to-centre", "sprite.point-coord", "gles2",
          pixels=run_s_from_centre_to_centre, sizes=(16, 64), when=sprite(shows="point_coord")),
    Fault("divided-by-w", "sprite.point-coord", "glcore", Shipped.SPRITE_COORDINATES,
          pixels=divide_coordinates_by_w, when=sprite(shows="point_coord")),
    Fault("s-stretched-when-cut", "sprite.point-coord", "gles2", Shipped.SPRITE_COORDINATES,
          pixels=stretch_s_over_what_is_left, when=sprite(shows="point_coord")),
    Fault("t-flipped-in-fbo", "sprite.point-coord", "glcore", Shipped.FRAMEBUFFER_KIND,
          draw=flip_origin, when=sprite(is_object=True)),
    Fault("t-flipped-after-geometry", "sprite.point-coord", "glcore", draw=flip_origin,
          when=sprite(stage="geometry")),
    Fault("origin-ignored", "sprite.origin", draw=under(origin=GL.UPPER_LEFT), when=sprite()),
    Fault("origin-ignored-by-replacement", "sprite.origin", "gl", draw=under(origin=GL.UPPER_LEFT),
          when=sprite(program=None)),
    Fault("origin-not-set-by-fv", "sprite.origin", "glcore",
          command=ignore(sets("origin", through="glPointParameterfv"))),
]
# fmt: on
