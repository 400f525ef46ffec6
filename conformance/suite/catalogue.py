"""All the cases."""

from functools import cache
from importlib import import_module

from glpoint.conformance.suite.case import Case
from glpoint.reference.limits import APIS
from glpoint.reports.results import LEVELS, Level

AREAS = (
    "state",
    "errors",
    "aliased",
    "smooth",
    "attenuation",
    "multisample",
    "sprite",
    "program",
    "array",
    "clipping",
    "sequence",
    "interactions",
)


@cache
def all_cases() -> dict[str, Case]:
    """By name; in the order of area, then API, so that neighbours can share a context."""
    import_module(f"{__package__}.exhaustive")
    areas = [import_module(f"{__package__}.{area}").AREA for area in AREAS]
    return {
        case.name: case
        for area in areas
        for case in sorted(area.cases, key=lambda case: APIS.index(case.api))
    }


def cases_up_to(level: Level) -> list[Case]:
    """Each level holds all of the one before."""
    included = LEVELS[: LEVELS.index(level) + 1]
    return [case for case in all_cases().values() if case.level in included]
