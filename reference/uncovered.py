"""What glpoint does not cover, so that a scene that asks for it is told so."""

import re

from glpoint.reference.commands import SceneError

# Each subject, as docs/rules.md lists it, and the names of its commands and constants
UNCOVERED = {
    "colour index mode": r"glIndex.*|glClearIndex|GL_INDEX_.*|GL_COLOR_INDEX.*",
    "selection and feedback modes": r"glRenderMode|gl(Select|Feedback)Buffer"
    r"|gl(Init|Push|Load)Names?|GL_(SELECT|FEEDBACK)",
    "evaluators": r"glMap[12Gg].*|glEval.*|GL_MAP[12]_.*",
    "SPIR-V": r"glSpecializeShader.*|glShaderBinary|spir_?v",
    "shader text": r"glShaderSource|glCreateShader.*|glCompileShader",
    "lines, strips, fans and quads": r"GL_(LINES|(LINE|TRIANGLE|QUAD)_(STRIP|LOOP|FAN))"
    r"|GL_QUADS|GL_POLYGON",
    "viewport arrays and layers": r"glViewport(Array|Indexed).*|glFramebufferTexture.*",
    "the depth range": r"glDepthRange.*",
    "the primitive bounding box": r"glPrimitiveBoundingBox.*",
    "conditional rendering": r"gl(Begin|End)ConditionalRender.*",
    "logic operations and dithering": r"glLogicOp|GL_(COLOR_)?LOGIC_OP",
    "raster positions and bitmaps": r"gl(Raster|Window)Pos.*|glBitmap|glDrawPixels",
}


def refuse_uncovered(word: str) -> None:
    for subject, names in UNCOVERED.items():
        if re.fullmatch(names, word, re.IGNORECASE):
            raise SceneError(f"glpoint does not cover {subject}, and so has no {word}")
