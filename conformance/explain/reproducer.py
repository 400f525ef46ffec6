"""Writes one miss as a standalone C program, from the very calls that the worker made."""

import zlib
from collections.abc import Iterator
from itertools import chain, filterfalse, product
from typing import TypeGuard

import numpy as np

from glpoint.conformance.explain.c_program import render
from glpoint.conformance.explain.c_source import Source, declarations, string
from glpoint.conformance.harness.drivers import Driver
from glpoint.conformance.harness.framebuffer import reads_floats
from glpoint.conformance.harness.lowering import Lowering
from glpoint.conformance.harness.worker.protocol import SWITCH_CONTEXT, Call, Frame, Out
from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.answers import allowed_codes
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference import square
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits
from glpoint.reference.shapes import Kind
from glpoint.reference.state import Box
from glpoint.reference.table import enclosing
from glpoint.reference.transform import Presence
from glpoint.reports.text import rule_words

_WITNESSES = 3
_MOST_BOXES = 40


def write_reproducer(verdict: Verdict, miss: Miss, driver: Driver, name: str = "repro.c") -> str:
    scene, limits, source = verdict.expectation.scene, verdict.expectation.limits, Source()
    room = None
    for _, args, blame, result in _write_calls(scene, limits, source):
        room = next((arg for arg in (*args, result) if _holds_answer(arg, miss.command)), room)
        if Frame(miss.frame) in args[-1:] and verdict.inspection:
            source.statements += ["", *_pixels_as_bytes(scene)]
            source.statements += _picture_check(verdict.inspection, miss)
            break
        if miss.frame < 0 and blame is not None:
            source.declare("glGetError")
            if blame == miss.command:
                source.statements += _call_check(verdict, miss, room, source)
                break
            if blame in verdict.observation.errors:
                source.statements.append("glGetError();")
    about = [f"Rule {rule_words(miss.rule, scene.api)}", str(miss), _assumptions(limits)]
    return render(scene, limits, source, about, driver, name)


def write_crash_reproducer(
    scene: Scene, limits: Limits, cause: str, driver: Driver, name: str = "repro.c"
) -> str:
    source = Source()
    source.statements += ['puts("expected: the calls return");', "fflush(stdout);"]
    for _ in _write_calls(scene, limits, source):
        pass
    about = [f"With these calls {cause}. While the fault is there this crashes or hangs."]
    return render(scene, limits, source, about, driver, name)


def _write_calls(scene: Scene, limits: Limits, source: Source) -> Iterator[Call]:
    """Yields each call of the scene once it is written, so that a check can follow it."""
    lowering, contexts = Lowering(scene, limits), {0}
    declarations(
        {call[0] for call in chain(*lowering.setup.values(), lowering.body)} - {SWITCH_CONTEXT}
    )

    def set_up() -> None:
        for function, args, _, result in filterfalse(_only_asks, chain(*lowering.setup.values())):
            source.call(function, args, result)
        source.statements.append("")

    set_up()
    for call in filterfalse(_only_asks, lowering.body):
        function, args, _, result = call
        if function != SWITCH_CONTEXT:
            source.call(function, args, result)
            yield call
            continue
        source.statements.append(f"use_context({args[0]});")
        if args[0] not in contexts:
            contexts.add(args[0])
            set_up()


def _holds_answer(arg: object, command: int) -> TypeGuard[Out]:
    return isinstance(arg, Out) and arg.key == command


def _only_asks(call: Call) -> bool:
    """The harness's own questions, which a reproducer has no use for."""
    _, args, _, result = call
    return any(isinstance(arg, Out) and isinstance(arg.key, str) for arg in (*args, result))


def _assumptions(limits: Limits) -> str:
    ranges = {"aliased": limits.aliased_range, "smooth": limits.smooth_range}
    sizes = [f"{name} sizes {r[0]:g} to {r[1]:g}" for name, r in ranges.items() if r]
    return (
        f"Worked out for {limits.title}, {limits.subpixel_bits} subpixel bits, {', '.join(sizes)}."
    )


def _expected(miss: Miss) -> str:
    return f"puts({string(f'expected: {miss.expected}')});"


def _call_check(verdict: Verdict, miss: Miss, room: Out | None, source: Source) -> list[str]:
    lines = ["", _expected(miss)]
    expectation = verdict.expectation
    if miss.symptom is not Symptom.VALUE:
        codes = allowed_codes(expectation.errors.get(miss.command, []))
        allowed = " || ".join(f"error == 0x{code:04X}" for code in codes)
        return [
            *lines,
            "unsigned error = glGetError();",
            'printf("actual:   error 0x%04X\\n", error);',
            f"wrong = !({allowed}) || glGetError();",
        ]
    answers = expectation.answers
    if verdict.inspection:
        answers = answers | verdict.inspection.pictures.count_answers(expectation.counts)
    assert room
    if room.code == "P":  # the answer is an offset into the block that the pointer is in
        for name in source.blocks.values():
            offset = f"room.P[0] - (uintptr_t){name}"
            lines += [f"if ({offset} < sizeof {name}) room.P[0] = {offset};"]
    for place in range(len(answers[miss.command][0].ranges)):
        bounds = np.array([answer.ranges[place] for answer in answers[miss.command]])
        low, high = np.clip([bounds[:, 0].max(), bounds[:, 1].min()], -1e300, 1e300).tolist()
        value = f"(double)room.{room.code}[{place}]"
        lines += [f'printf("actual:   %.10g\\n", {value});']
        lines += [f"wrong |= !({value} >= {low!r} && {value} <= {high!r});"]
    return lines


def _pixels_as_bytes(scene: Scene) -> list[str]:
    if not reads_floats(scene):
        return ["unsigned char (*pixels)[WIDTH][4] = frame;"]
    return [
        "static unsigned char pixels[HEIGHT][WIDTH][4];",
        "for (size_t i = 0; i < sizeof pixels; i++) {",
        "    float value = ((float *)frame)[i];",
        "    ((unsigned char *)pixels)[i] = value > 1 ? 255 : value > 0 ? value * 255 + 0.5 : 0;",
        "}",
    ]


def _picture_check(inspection: Inspection, miss: Miss) -> list[str]:
    background = "".join(f"\\{channel:o}" for channel in inspection.pictures.surface.background)
    pictures = inspection.pictures
    x0, y0, x1, y1 = area = _area(inspection, miss)
    lines = [
        "int left = WIDTH, bottom = HEIGHT, right = 0, top = 0, lit = 0;",
        f"for (int y = {y0}; y < {y1}; y++)",
        f"    for (int x = {x0}; x < {x1}; x++)",
        f'        if (memcmp(pixels[y][x], "{background}", 4)) {{',
        "            left = x < left ? x : left, right = x >= right ? x + 1 : right;",
        "            bottom = y < bottom ? y : bottom, top = y + 1, lit++;",
        "        }",
        _expected(miss),
        'if (lit) printf("actual:   %dx%d at (%d, %d), %d pixels lit\\n",',
        "                right - left, top - bottom, left, bottom, lit);",
        'else puts("actual:   nothing");',
    ]
    boxes = _allowed_boxes(inspection, miss)
    # An allowed box can still hold wrong pixels, such as the partly covered edge of a sprite.
    if boxes and inspection.lit_boxes[miss.row].tolist() not in boxes:
        tests = [
            f"(left == {a} && bottom == {b} && right == {c} && top == {d})" for a, b, c, d in boxes
        ]
        allowed = "\n        || ".join(tests)
        return [*lines, f"wrong = lit != (right - left) * (top - bottom) || !({allowed});"]

    canvas, seen = pictures.picture(miss.frame, area), inspection.pixels[miss.frame, y0:y1, x0:x1]
    wrong = np.argwhere(~tiles.within(seen, canvas.low, canvas.high))
    for y, x in wrong[:: max(1, len(wrong) // _WITNESSES)][:_WITNESSES].tolist():
        pixel, low, high = f"pixels[{y + y0}][{x + x0}]", canvas.low[y, x], canvas.high[y, x]
        limits = " ".join(f"{a}-{b}" for a, b in zip(low, high, strict=True))
        channels = [f"{pixel}[{channel}]" for channel in range(4)]
        tests = [f"{c} < {a}" for c, a in zip(channels, low, strict=True) if a > 0]
        tests += [f"{c} > {b}" for c, b in zip(channels, high, strict=True) if b < 255]
        lines += [
            f'printf("pixel ({x + x0}, {y + y0}): expected {limits}, actual %d %d %d %d\\n", '
            f"{', '.join(channels)});",
            f"wrong |= {' || '.join(tests)};",
        ]
    if len(wrong):
        return lines
    return [
        *lines,
        "/* Each pixel alone is allowed, but not all of them together: look for that picture. */",
        "unsigned a = 1, b = 0;",
        f"for (int y = {y0}; y < {y1}; y++)",
        f"    for (int i = 0; i < {4 * (x1 - x0)}; i++)",
        f"        a = (a + pixels[y][{x0} + i / 4][i % 4]) % 65521, b = (b + a) % 65521;",
        f"wrong = (b << 16 | a) == 0x{zlib.adler32(seen.tobytes()):08X}u;",
    ]


def _area(inspection: Inspection, miss: Miss) -> Box:
    """All of the picture if the point is alone in it; else the point and what was lit for it."""
    pictures = inspection.pictures
    if miss.row < 0 or np.count_nonzero(pictures.points.frame == miss.frame) == 1:
        return pictures.whole
    return enclosing(np.array([pictures.reach[miss.row], miss.box]))


def _allowed_boxes(inspection: Inspection, miss: Miss) -> list[list[int]]:
    """For a square that must show, all the boxes that it may fill; else none."""
    pictures, row = inspection.pictures, miss.row
    shapes = pictures.shapes
    if (
        miss.symptom not in (Symptom.SHAPE, Symptom.MISSING)
        or shapes.kind[row] > Kind.SPRITE
        or not shapes.is_solid[row]
        or shapes.presence[row] != Presence.DRAWN
        or shapes.most[row] - shapes.least[row] > 1
        or (inspection.windows[row] != pictures.reach[row]).any()
        or square.allows_nothing(shapes.take([row]))[0]
    ):
        return []
    nudges = np.array(list(product((-1, 0, 1), repeat=4)))
    boxes = square.ideal_boxes(shapes.take([row])) + nudges
    window = inspection.windows[row]
    fits = (
        (boxes[:, :2] >= window[:2]) & (boxes[:, 2:] <= window[2:]) & (boxes[:, 2:] > boxes[:, :2])
    )
    rows = [row] * len(boxes)
    allowed = np.any(
        [square.allows_box(each.shapes.take(rows), boxes) for each in pictures.readings], 0
    )
    found: list[list[int]] = boxes[fits.all(axis=1) & allowed].tolist()
    return found if len(found) <= _MOST_BOXES else []
