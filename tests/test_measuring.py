"""The judge's fast ways to measure a picture, against the obvious ones."""

import numpy as np
import pytest

from glpoint.conformance.judge.runs import Ruler
from glpoint.reference.fragments import batches
from glpoint.reference.table import areas, intersect

SHAPE = FRAMES, HEIGHT, WIDTH = 3, 11, 14
BLANK = np.uint32(7)
STRIPS = pytest.mark.parametrize("strip", [WIDTH, 4 * WIDTH, FRAMES * HEIGHT * WIDTH])
SEEDS = pytest.mark.parametrize("seed", range(4))


def random_boxes(random, count):
    low = random.integers(0, (WIDTH, HEIGHT), (count, 2))
    high = np.minimum(low + random.integers(1, 9, (count, 2)), (WIDTH, HEIGHT))
    return random.integers(0, FRAMES, count), np.hstack([low, high])


@SEEDS
@STRIPS
def test_runs_measure_what_counting_pixels_does(seed, strip):
    random = np.random.default_rng(seed)
    for painted in range(0, 30, 3):
        pixels = np.full(SHAPE, BLANK)
        for frame, (x0, y0, x1, y1) in zip(*random_boxes(random, painted), strict=True):
            pixels[frame, y0:y1, x0:x1] = random.choice([BLANK, 1, 1, 2])
        frames, boxes = random_boxes(random, 20)
        ruler = Ruler(pixels, BLANK, strip)
        lit, _, lit_by_frame = ruler.survey(frames, boxes)

        assert (ruler.measure(frames, boxes).box == lit.box).all()
        assert (lit_by_frame == (pixels != BLANK).sum(axis=(1, 2))).all()
        for number, (x0, y0, x1, y1) in enumerate(boxes):
            tile = pixels[frames[number], y0:y1, x0:x1]
            ys, xs = np.nonzero(tile != BLANK)
            assert lit.count[number] == len(xs)
            if len(xs):
                found = lit.box[number] - (x0, y0, x0, y0)
                assert found.tolist() == [xs.min(), ys.min(), xs.max() + 1, ys.max() + 1]
            if len(xs) and lit.is_one_color[number]:
                assert set(tile[ys, xs]) == {lit.color[number]}


@SEEDS
@STRIPS
def test_overlap_is_found_for_exactly_the_boxes_that_share_a_pixel(seed, strip):
    ruler = Ruler(np.full(SHAPE, BLANK), BLANK, strip)
    random = np.random.default_rng(seed)
    for count in [*range(12)] * 2:
        frames, boxes = random_boxes(random, count)
        meets = (areas(intersect(boxes, boxes[:, None])) > 0) & (frames == frames[:, None])
        assert (ruler.survey(frames, boxes)[1] == (meets.sum(axis=1) > 1)).all()


@SEEDS
def test_batches_hold_every_row_once_and_mix_no_kinds(seed):
    random = np.random.default_rng(seed)
    sides = random.choice([1, 2, 9, 40, 41, 300, 600], (2000, 2), p=[0.19] * 5 + [0.04, 0.01])
    boxes, kinds = np.hstack([0 * sides, sides]), random.integers(2, 5, len(sides))
    rows = np.flatnonzero(random.random(len(sides)) < 0.8)
    found = list(batches(rows, boxes, kinds[rows]))
    assert sorted(np.concatenate(found)) == rows.tolist()
    assert all(len(set(kinds[batch])) == 1 for batch in found)
