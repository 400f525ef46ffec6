"""Many factors at once, none of which may disturb another. The factors are in factors/table.py."""

from collections.abc import Iterator

from glpoint.conformance.suite.case import Area, Case, Setting
from glpoint.conformance.suite.factors import stored
from glpoint.conformance.suite.factors.fitting import fit
from glpoint.conformance.suite.factors.space import Row, in_order, space_of
from glpoint.reference.commands import Scene
from glpoint.reference.features import Api
from glpoint.reference.limits import APIS, Unsupported
from glpoint.reports.results import Level

AREA = Area("combined")
RULE = "combined.independent"


def draw_row(setting: Setting, names: str) -> Iterator[Scene]:
    row = space_of(setting.api).with_defaults(names.split())
    fitted = fit(row, setting.limits)
    yield fitted.scene
    if left_out := row - fitted.row:
        raise Unsupported(f"the driver cannot draw this row with {', '.join(in_order(left_out))}")


def row_of(case: Case) -> Row:
    return space_of(case.api).with_defaults(case.arguments[0].split())


def _cases(api: Api, kind: str, level: Level, first: Level) -> Iterator[Case]:
    for number, names in enumerate(stored.read(kind, api), 1):
        name = f"{api}.combined.{kind}.{number:04}"
        # Hardly two rows touch the same state, so they could not share a context anyway.
        yield Case(name, RULE, first if number == 1 else level, draw_row, (names,), fresh=True)


for _api in APIS:
    AREA.cases += _cases(_api, "pairs", "standard", first="quick")
    AREA.cases += _cases(_api, "triples", "exhaustive", first="exhaustive")
