"""`glpoint expect`: what a scene should give, with no driver."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from glpoint.conformance import api
from glpoint.conformance.cli.scenes import numbered, read_scene, refuse_to_replace_input
from glpoint.conformance.cli.waiting import still
from glpoint.conformance.judge.answers import describe_answer
from glpoint.conformance.judge.describe import box_words, point_words
from glpoint.reference import square
from glpoint.reference.commands import Scene
from glpoint.reference.limits import typical_limits
from glpoint.reference.model import Expectation, Pictures
from glpoint.reference.notation import format_command
from glpoint.reference.queries import Answer
from glpoint.reference.shapes import Kind, Surface
from glpoint.reference.table import intersect
from glpoint.reference.transform import Presence
from glpoint.reports import png
from glpoint.reports.errors import UserError
from glpoint.reports.text import counted
from glpoint.reports.writing import output_path, write_file

_MOST_POINTS_LISTED = 1000
_MOST_FILES_LISTED = 10
_SHAPE_WORDS = {
    Kind.ALIASED: "an aliased square of side",
    Kind.SPRITE: "a sprite of side",
    Kind.SMOOTH: "a smooth disc of diameter",
    Kind.SAMPLED_SQUARE: "a multisampled square of side",
    Kind.SAMPLED_DISC: "a multisampled disc of diameter",
}


def expect(options: argparse.Namespace) -> int:
    source = Path(options.scene)
    scene = read_scene(source)
    out = Path(source.stem + ".png") if options.out is None else output_path(options.out)
    with still(f"working out what {source} should give"):
        expected = api.expect(scene)
        paths = numbered(out, len(expected.pictures))
        refuse_to_replace_input(source, paths)
        for path in paths:
            if not options.force and png.is_foreign(path):
                raise UserError(
                    f"glpoint expect did not write {path}; choose another --out, "
                    "or replace it with --force"
                )
        expectation = Expectation(scene, typical_limits(scene.api))
        print("For a driver with sizes from 1 to 255 in steps of 1/8, and 8 subpixel bits:")
        for line in _point_lines(expectation.pictures(Surface(scene.samples))):
            print(line)
        print(*_call_lines(scene, expected), *expected.undefined, sep="\n")
        for path, picture in zip(paths, expected.pictures, strict=True):
            write_file(path, png.encode_signed(picture))
    if len(paths) > _MOST_FILES_LISTED:
        print(f"wrote {paths[0]} to {paths[-1]}")
    else:
        for path in paths:
            print(f"wrote {path}")
    return 0


def _call_lines(scene: Scene, expected: api.Expected) -> Iterator[str]:
    for index in sorted(expected.errors.keys() | expected.values.keys()):
        if index in expected.errors:
            outcome = " or ".join(expected.errors[index])
        else:
            outcome = describe_answer(Answer("", tuple(expected.values[index])))
        yield f"command {index + 1}, {format_command(scene.commands[index], 4)}: {outcome}"
    yield "No other command raises an error." if expected.errors else "No command raises an error."


def _point_lines(pictures: Pictures) -> Iterator[str]:
    rows = np.flatnonzero(pictures.shapes.kind != Kind.TRIANGLE).tolist()
    for row in rows[:_MOST_POINTS_LISTED]:
        command = int(pictures.points.command[row]) + 1
        yield f"command {command}, {point_words(pictures, row)}: {_point_outcome(pictures, row)}"
    if len(rows) > _MOST_POINTS_LISTED:
        yield f"and {counted(len(rows) - _MOST_POINTS_LISTED, 'more point')}"


def _point_outcome(pictures: Pictures, row: int) -> str:
    shapes = pictures.shapes
    kind, width = Kind(int(shapes.kind[row])), float(shapes.width[row])
    if shapes.clipping[row] == Presence.DISCARDED:
        return "clipped"
    if kind not in _SHAPE_WORDS:
        return "undefined"
    box = square.ideal_boxes(shapes.take([row]))
    if kind not in (Kind.ALIASED, Kind.SPRITE):  # every pixel that it touches
        centre = np.nan_to_num(shapes.centre[[row]])
        touched = np.hstack([np.floor(centre - width / 2), np.ceil(centre + width / 2)])
        box = intersect(touched, shapes.defined[[row]]).astype(int)
    covered = box_words(tuple(box[0].tolist()))
    latitude = "; it may also be clipped" if shapes.clipping[row] == Presence.EITHER else ""
    return f"{_SHAPE_WORDS[kind]} {width:.6g}, on {covered}{latitude}"
