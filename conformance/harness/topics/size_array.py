"""The point size array, packed as its type and stride say."""

from typing import Any

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.topics import arrays
from glpoint.reference.commands import SIZE_ARRAY_OFFSET, SIZE_BUFFER_NAME, SizeStorage, to_fixed
from glpoint.reference.enums import GL

TRANSLATE = Translations()

_FILLER_SIZE = 13.0  # between strided sizes, so that a wrong stride shows


def _words(values: Any, data_type: int) -> np.ndarray:
    return to_fixed(values) if data_type == GL.FIXED else np.asarray(values, "f").view("i")


@TRANSLATE.command
def glPointSizePointerOES(
    writer: CallWriter, data_type: int, stride: int, sizes: Any, storage: SizeStorage
) -> None:
    start, step = SIZE_ARRAY_OFFSET // 4, max(stride // 4, 1)
    # Enough words after the sizes for a faulty driver that accepts doubles
    spare = 1 if data_type in (GL.FIXED, GL.FLOAT) else len(sizes) + 1
    data = np.full(start + step * len(sizes) + spare, _words([_FILLER_SIZE], data_type)[0])
    data[start::step][: len(sizes)] = _words(sizes, data_type)
    interleaved, position_type = storage.startswith("interleaved"), arrays.number_type(writer)
    if interleaved:
        rows = data[: step * len(sizes)].reshape(-1, step)
        rows[:, :4] = _words(writer.notes(arrays.Arrays).positions, position_type)

    buffer = SIZE_BUFFER_NAME if storage.endswith("buffer") else None
    with writer.stored(block(data, "i"), GL.ARRAY_BUFFER, buffer) as memory:
        pointer = SIZE_ARRAY_OFFSET if buffer else memory._replace(offset=SIZE_ARRAY_OFFSET)
        writer.calls.add("glPointSizePointerOES", data_type, stride, pointer)
        if interleaved:
            writer.calls.add("glVertexPointer", 4, position_type, stride, memory)
