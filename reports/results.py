"""The results format: what results.json holds. results.schema.json is made from these classes."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal, cast

import msgspec
from msgspec import Meta, Struct

from glpoint.reference.commands import BACKGROUND
from glpoint.reference.features import Api as Api
from glpoint.reports.errors import UserError

FORMAT = 1
RESULTS_FILE = "results.json"

Outcome = Literal["Pass", "Warn", "Fail", "Skip", "Crash", "Timeout"]
Status = Literal[
    "Pass",
    "Warn",
    "Fail",
    "Skip",
    "Crash",
    "Timeout",
    "ExpectedFail",
    "Flake",
    "KnownFlake",
    "UnexpectedImprovement(Pass)",
    "UnexpectedImprovement(Warn)",
    "UnexpectedImprovement(Skip)",
    "UnexpectedImprovement(Fail)",
]
FAULTS = ("Fail", "Crash", "Timeout")
VARIES = "varies"  # the signature of a failure that is not the same each time
Plot = Literal["aliased", "smooth", "sprite", "distance", "coverage"]
Level = Literal["quick", "standard", "exhaustive"]
LEVELS: tuple[Level, ...] = ("quick", "standard", "exhaustive")
Mild = Literal["Skip", "Warn"]  # the outcomes that --fail-on can make unexpected
# What a finding rests on: a confirmed formula, a measurement of every miss, or neither
Basis = Literal["formula", "measurement", "symptom"]
Count = Annotated[int, Meta(ge=0, le=2**53)]
Byte = Annotated[int, Meta(ge=0, le=255)]
Amount = Annotated[float, Meta(ge=-1e40, le=1e40)]
Identifier = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9.-]*$(?!\n)")]
CaseName = Annotated[str, Meta(pattern=r"^gl(core|es1|es2)?\.[a-z]+\.[a-z0-9.-]+$(?!\n)")]
# An RGBA picture, top row first; base64 in the file
Png = Annotated[bytes, Meta(min_length=8)]


def timestamp() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Record(Struct, kw_only=True, omit_defaults=True):
    pass


class Miss(Record):
    rule: Identifier
    where: str
    expected: str
    actual: str
    warning: bool = False


class Outline(Record):
    """The ideal shape of a point, in window coordinates."""

    shape: Literal["square", "disc"]
    x: Amount
    y: Amount
    size: Amount


class Crop(Record):
    """Part of a picture, whose lower left pixel is (x, y). A mere sample has only `actual`."""

    x: Count
    y: Count
    actual: Png
    ideal: Png | None = None
    low: Png | None = None  # the least and the most that each channel may hold
    high: Png | None = None
    outlines: list[Outline] = []
    background: tuple[Byte, Byte, Byte, Byte] = BACKGROUND  # opaque where there is no alpha


class Example(Record):
    """One miss, cut down to what it takes to show it."""

    miss: Miss
    calls: list[str]
    crop: Crop | None = None
    scene: str = ""
    reproducer: str = ""


class Cause(Record):
    """What may be wrong: a formula or a measured relation, with any values within `bounds`."""

    id: Identifier
    text: str
    bounds: dict[str, tuple[Amount, Amount]] = {}


class Group(Record):
    """Misses of one case that share a rule and a symptom, and look to have one cause."""

    rule: Identifier
    symptom: str
    count: Count
    warning: bool = False
    causes: list[Cause] = []  # written only by release 0.1
    example: Example | None = None


class Failure(Struct, frozen=True, omit_defaults=True):
    """Points or calls of one case that failed alike. The lists index the Evidence's `causes`."""

    draw: Count  # these two index its `conditions`
    point: Count
    size: Amount  # as requested; for a call, the value that it sets or should answer
    width: Amount  # what the size should come to, before rounding
    changed_by: Count  # a bit for each formula that would draw it otherwise
    group: Count
    misses: Count
    effects: tuple[Count, ...]  # what is wrong with it, the most exact first
    explanations: tuple[tuple[Count, ...], ...] = ()  # with all of any one, the model accepts it
    given: tuple[Count, ...] = ()  # formulas that explain it in part
    remains: tuple[Count, ...] = ()  # the effects that are left, with those taken as given
    is_vague: bool = False  # it may be wrong only because a neighbour or an earlier call is
    is_probe: bool = False  # it was drawn to test a formula, and is no part of the case
    is_example: bool = False


class Trigger(Struct):
    """What it takes to bring a group's miss about, as found by cutting its scene down."""

    group: Count
    needs: list[str]  # conditions and commands; with any one gone, the scene passed
    ignored: list[str]  # those commands without which the driver drew or answered the same


class Evidence(Record):
    """Every judged point and call of a case, for the findings. reports/evidence.py reads it."""

    conditions: list[dict[str, str]]
    passes: bytes
    failures: list[Failure] = []
    causes: list[Cause] = []
    triggers: list[Trigger] = []
    bits: dict[Identifier, Annotated[int, Meta(ge=0, lt=32)]] = {}  # of the formulas among those


class Death(Record):
    """The scene in which the driver crashed or hung."""

    number: Count  # among its case's scenes, from 1
    call: str  # the last one that the driver was given; empty if that is not known
    calls: list[str]
    conditions: list[str] = []
    scene: str = ""
    reproducer: str = ""

    @property
    def words(self) -> str:
        return f"scene {self.number}" + (f", at {self.call}" if self.call else "")


class Series(Record):
    """Rows of x, least allowed, most allowed, measured; for coverage: size, largest, mean, 0."""

    plot: Plot
    rows: list[tuple[Amount, Amount, Amount, Amount]]


class CaseResult(Record):
    name: CaseName
    rule: Identifier
    status: Status  # after the baseline and the rerun
    outcome: Outcome  # what the driver did
    seconds: Amount
    points: Count
    pixels: Count
    message: str = ""
    known: str = ""  # the baseline's reason
    signature: str = ""  # equal for failures that are the same
    interior: str = ""  # equal where the insides of the failing points are the same too
    unwanted: bool = False  # a skip or a warning that is new, under --fail-on
    newer_than: str = ""  # the release that wrote the baseline, if it lacked this case
    rerun: list[str] = []  # the arguments of the glpoint command that shows this result
    groups: list[Group] = []
    misses: list[Miss] = []
    log: str = ""
    sample: Crop | None = None
    series: Series | None = None
    outliers: list[Series] = []  # failing measurements for the plots, where it has no series
    death: Death | None = None
    factors: list[list[str]] = []  # of a row of `combined`: each set that fails by itself
    evidence: Evidence | None = None  # kept only in a shard, for the merge

    @property
    def api(self) -> Api:
        return cast(Api, self.name.split(".")[0])

    @property
    def is_unexpected(self) -> bool:
        return self.unwanted or self.status in FAULTS or self.status.startswith("Unexpected")


class ContextLimits(Record):
    """A limit is null where the API has no query, and a number in it if it was not finite."""

    aliased_range: tuple[float | None, float | None] | None
    smooth_range: tuple[float | None, float | None] | None
    granularity: float | None
    subpixel_bits: int
    max_viewport: int
    default_samples: list[int]
    object_samples: list[int]


class Context(Record):
    title: str
    renderer: str
    version: str
    limits: ContextLimits


class DriverInfo(Record):
    name: str
    argument: str  # for --driver
    platform: str
    opened: str
    vendor: str
    renderer: str
    version: str
    apis: dict[Api, Context]
    missing: dict[Api, str] = {}
    notice: str = ""
    files: list[str] = []  # its libraries, as they were really loaded
    stand_in: str = ""  # why framebuffer objects took the default framebuffer's place, if they did

    def difference(self, other: "DriverInfo") -> str:
        """What makes two drivers not the same one; empty if nothing does."""
        for part in ("renderer", "version", "platform"):
            if getattr(self, part) != getattr(other, part):
                return f"its {part} is {getattr(other, part)!r}, not {getattr(self, part)!r}"
        same = msgspec.json.encode(self.apis) == msgspec.json.encode(other.apis)
        return "" if same else "its APIs or limits differ"


class Run(Record):
    level: Level
    started: str
    seconds: Amount
    baseline: str  # empty for none
    available: dict[Api, Count]  # the cases that the level has for each API asked for
    planned: Count  # those that filters and sharding left
    complete: bool  # all the planned ones finished
    shard: tuple[Count, Count] | None = None
    stopped: str = ""  # why it is not complete
    scene: str = ""  # the file or folder, if this was a replay
    label: str = ""  # the user's name for the build
    options: dict[str, str] = {}  # those that were given and bear on the results, by flag
    fail_on: list[Mild] = []


class Totals(Record):
    cases: Count
    points: Count
    pixels: Count
    unexpected: Count
    statuses: dict[str, Count]


class ApiVerdict(Record):
    conforms: bool | None  # null: no fault was found, but not every case was judged
    text: str


class Finding(Record):
    title: str
    cause: str  # the id of a Cause; empty where the failures have nothing in common
    evidence: str
    kind: Literal["new", "known", "warning"]
    misses: Count
    rules: list[Identifier]
    cases: list[CaseName]
    reasons: list[str] = []
    what: str = ""
    when: str = ""  # empty for always
    basis: Basis = "symptom"
    alternatives: list[Cause] = []  # other causes that fit as well
    examples: list[tuple[CaseName, Count]] = []  # cases and their groups, the plainest first


class Results(Record):
    format: Literal[1]
    glpoint: str
    driver: DriverInfo
    run: Run
    totals: Totals
    verdicts: dict[Api, ApiVerdict]
    findings: list[Finding]
    cases: list[CaseResult]


def load_results(place: Path) -> Results:
    """From a results folder, or its results.json."""
    path = place / RESULTS_FILE if place.is_dir() else place
    try:
        data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        found = msgspec.json.decode(data, type=_Header).format
        if found > FORMAT:
            raise UserError(
                f"{path} has results format {found}, and this glpoint reads up to {FORMAT}; "
                "upgrade glpoint"
            )
        results = msgspec.json.decode(data, type=Results)
    except OSError as error:
        inner = sorted(place.glob(f"*/{RESULTS_FILE}")) if place.is_dir() else []
        hint = f"; did you mean {inner[0].parent}?" if inner else ""
        raise UserError(f"{path} cannot be read: {error.strerror}{hint}") from None
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise UserError(f"{path} is damaged, or not glpoint's results: {error}") from None
    names = {case.name for case in results.cases}
    if not len(names) == len(results.cases) == results.totals.cases or any(
        name not in names for finding in results.findings for name in finding.cases
    ):
        raise UserError(f"{path} is damaged: its cases do not agree with its totals and findings")
    return results


class _Header(Struct):
    format: int
