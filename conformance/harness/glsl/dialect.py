"""The version of GLSL that a program is written in, and the extensions that each stage needs."""

from typing import NamedTuple

from glpoint.reference.features import FeatureName
from glpoint.reference.limits import Limits
from glpoint.reference.program import Program


class Extras(NamedTuple):
    """What the rest of the scene asks of its programs."""

    clip_planes: int = 0
    culls: bool = False
    offsets: bool = False
    literal: float = 0


class _Since(NamedTuple):
    """The first version that has a feature in its core, and the first that can by extension."""

    core: int
    extended: int


_DESKTOP: dict[FeatureName, _Since] = {
    "vertex_id": _Since(130, 130),
    "instancing": _Since(150, 150),  # 1.40 cannot name the compatibility profile
    "geometry": _Since(150, 150),
    "tessellation": _Since(400, 400),
    "sample_id": _Since(400, 150),
    "separate_programs": _Since(410, 150),
    "cull_distance": _Since(450, 150),
}
_ES: dict[FeatureName, _Since] = {
    "derivatives": _Since(300, 100),
    "frag_depth": _Since(300, 100),
    "vertex_id": _Since(300, 300),
    "instancing": _Since(300, 300),
    "feedback": _Since(300, 300),
    "clip_planes": _Since(999, 300),
    "cull_distance": _Since(999, 300),
    "sample_id": _Since(320, 300),
    "separate_programs": _Since(310, 310),
    "geometry": _Since(320, 310),
    "tessellation": _Since(320, 310),
    "geometry_size": _Since(999, 310),
    "tessellation_size": _Since(999, 310),
}
_BEFORE_GL_3_3 = {(2, 0): 110, (2, 1): 120, (3, 0): 130, (3, 1): 140, (3, 2): 150}


def _features(program: Program, extras: Extras) -> list[FeatureName]:
    used: dict[FeatureName, bool] = {
        "geometry": program.has_geometry,
        "tessellation": program.has_tessellation,
        "vertex_id": program.size == "vertex_id",
        "instancing": program.size == "instance_id",
        "derivatives": program.shows == "derivatives",
        "frag_depth": "frag_depth" in program.options,
        "sample_id": "sample_id" in program.options,
        "separate_programs": "separate" in program.options,
        "feedback": "captured" in program.options,
        "clip_planes": program.has_vertex_shader and extras.clip_planes > 0,
        "cull_distance": program.has_vertex_shader and extras.culls,
    }
    return [feature for feature, is_used in used.items() if is_used]


class Dialect:
    def __init__(self, program: Program, limits: Limits, extras: Extras) -> None:
        self.limits = limits
        self.es, self.compatibility = limits.api == "gles2", limits.api == "gl"
        self._table = _ES if self.es else _DESKTOP
        features = [each for each in _features(program, extras) if each in self._table]
        if "newest" in program.options:
            self.version = self._newest()
        elif "oldest" in program.options:
            self.version = max([self._oldest(program), *map(self._first_with, features)])
        else:
            usual = min(300 if self.es else 120, self._newest())
            self.version = max([usual, self._least(), *map(self._usual_for, features)])
        if self.es and "separate" in program.options and program.has_later_stage:
            self.version = 320  # the first whose vertex shaders can redeclare gl_PerVertex
        self.modern = self.version >= (300 if self.es else 130)  # it has `in` and `out`

    def _newest(self) -> int:
        major, minor = self.limits.version
        if self.es:
            return 100 if major < 3 else min(100 * major + 10 * minor, 320)
        return _BEFORE_GL_3_3.get((major, minor), min(100 * major + 10 * minor, 460))

    def _least(self) -> int:
        return 150 if self.limits.api == "glcore" else 100

    def _oldest(self, program: Program) -> int:
        if self.es:
            return 100
        if self.compatibility:
            return 120 if program.reads_point_coord else 110
        return 140 if self.limits.version >= (4, 2) else 150  # GL 4.6 1.3.1

    def _first_with(self, feature: FeatureName) -> int:
        since = self._table[feature]
        return since.extended if self.limits.extensions_with(feature) else since.core

    def _usual_for(self, feature: FeatureName) -> int:
        since = self._table[feature]
        return since.extended if self.limits.extension_for(feature) else since.core

    def header(self, features: list[FeatureName]) -> list[str]:
        """For a stage that uses these."""
        profile = ""
        if self.es and self.modern:
            profile = " es"
        elif self.compatibility and self.version >= 150:
            profile = " compatibility"
        extensions = [
            self.limits.extensions_with(feature)[0]
            for feature in features
            if feature in self._table and self.version < self._table[feature].core
        ]
        directives = [f"#extension {name} : require" for name in dict.fromkeys(extensions)]
        return [f"#version {self.version}{profile}", *directives]
