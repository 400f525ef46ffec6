"""The judge's fast ways to measure a picture, against the obvious ones."""

import numpy as np
import pytest

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.runs import BoxRows, Runs
from glpoint.reference.table import areas, intersect

SHAPE = FRAMES, HEIGHT, WIDTH = 3, 11, 14
SEEDS = pytest.mark.parametrize("seed", range(4))


def random_boxes(random, count):
    low = random.integers(0, (WIDTH, HEIGHT), (count, 2))
    high = np.minimum(low + random.integers(1, 9, (count, 2)), (WIDTH, HEIGHT))
    return random.integers(0, FRAMES, count), np.hstack([low, high])


@SEEDS
def test_runs_measure_what_counting_pixels_does(seed):
    random = np.random.default_rng(seed)
    for painted in range(30):
        pixels = np.full(SHAPE, tiles.BLANK)
        for frame, (x0, y0, x1, y1) in zip(*random_boxes(random, painted), strict=True):
            pixels[frame, y0:y1, x0:x1] = random.choice([tiles.BLANK, 1, 1, 2])
        frames, boxes = random_boxes(random, 20)
        runs = Runs(pixels)
        lit = runs.measure(BoxRows(frames, boxes, SHAPE))

        assert (runs.lit_by_frame == (pixels != tiles.BLANK).sum(axis=(1, 2))).all()
        for number, (x0, y0, x1, y1) in enumerate(boxes):
            tile = pixels[frames[number], y0:y1, x0:x1]
            ys, xs = np.nonzero(tile != tiles.BLANK)
            assert lit.count[number] == len(xs)
            if len(xs):
                found = lit.box[number] - (x0, y0, x0, y0)
                assert found.tolist() == [xs.min(), ys.min(), xs.max() + 1, ys.max() + 1]
            if len(xs) and lit.is_one_color[number]:
                assert set(tile[ys, xs]) == {lit.color[number]}


@SEEDS
def test_overlap_is_found_for_exactly_the_boxes_that_share_a_pixel(seed):
    random = np.random.default_rng(seed)
    for count in [*range(12)] * 5:
        frames, boxes = random_boxes(random, count)
        meets = (areas(intersect(boxes, boxes[:, None])) > 0) & (frames == frames[:, None])
        assert (BoxRows(frames, boxes, SHAPE).overlapping() == (meets.sum(axis=1) > 1)).all()


@SEEDS
def test_batches_hold_every_row_once_and_mix_no_kinds(seed):
    random = np.random.default_rng(seed)
    sides = random.choice([1, 2, 9, 40, 41, 300, 600], (2000, 2), p=[0.19] * 5 + [0.04, 0.01])
    boxes, kinds = np.hstack([0 * sides, sides]), random.integers(2, 5, len(sides))
    rows = np.flatnonzero(random.random(len(sides)) < 0.8)
    batches = list(tiles.batches(rows, boxes, kinds[rows]))
    assert sorted(np.concatenate(batches)) == rows.tolist()
    assert all(len(set(kinds[batch])) == 1 for batch in batches)
