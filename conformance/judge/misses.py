"""The ways in which a driver can miss, and the record of one miss."""

from dataclasses import dataclass

from glpoint.reference.enums import Code
from glpoint.reference.state import Box


class Symptom(Code):
    """Those from DISPUTED on are warnings."""

    NONE = 0
    ERROR = 1
    VALUE = 2
    SHAPE = 3
    MISSING = 4
    NOT_DISCARDED = 5
    COLOR = 6
    COORDINATES = 7
    COVERAGE_IN_COLOR = 8
    NOT_MONOTONIC = 9
    NOT_LOCAL = 10
    PIXELS = 11
    STRAY = 12
    DISPUTED = 13
    POOR_COVERAGE = 14
    UNEVEN_RESOLVE = 15
    DISPROPORTIONATE = 16
    PARTLY_CUT = 17

    @property
    def is_warning(self) -> bool:
        return self >= Symptom.DISPUTED

    @property
    def words(self) -> str:
        return _WORDS[self]


_WORDS = {
    Symptom.ERROR: "wrong error code",
    Symptom.VALUE: "wrong answer to a query",
    Symptom.SHAPE: "wrong size, place or shape",
    Symptom.MISSING: "nothing drawn",
    Symptom.NOT_DISCARDED: "drawn where it should be discarded",
    Symptom.COLOR: "wrong colour",
    Symptom.COORDINATES: "wrong sprite coordinates or colour",
    Symptom.COVERAGE_IN_COLOR: "a smooth point's colour changed",
    Symptom.NOT_MONOTONIC: "coverage falls where the covered part grows",
    Symptom.NOT_LOCAL: "coverage changes with a whole-pixel move",
    Symptom.PIXELS: "pixels outside their allowed range",
    Symptom.STRAY: "pixels lit where no point is",
    Symptom.DISPUTED: "allowed only on a doubtful reading",
    Symptom.POOR_COVERAGE: "coverage far from the exact area",
    Symptom.UNEVEN_RESOLVE: "samples not combined as a plain average",
    Symptom.DISPROPORTIONATE: "a share of samples far from alpha",
    Symptom.PARTLY_CUT: "cut past the viewport, but not at its edge",
}

# Symptoms that break a rule of their own, whatever the case is about.
OWN_RULES = {
    Symptom.COVERAGE_IN_COLOR: "smooth.alpha-only",
    Symptom.NOT_MONOTONIC: "smooth.monotonic",
    Symptom.NOT_LOCAL: "smooth.local",
    Symptom.POOR_COVERAGE: "smooth.coverage",
}


@dataclass(frozen=True, slots=True)
class Miss:
    symptom: Symptom
    rule: str
    command: int  # -1 where no one command is at fault
    where: str
    expected: str
    actual: str
    frame: int = -1
    row: int = -1  # of the vertex, in the model's table
    box: Box | None = None  # what the driver lit, or the pixels that are wrong

    def __str__(self) -> str:
        return f"{self.where}: expected {self.expected}, got {self.actual}"
