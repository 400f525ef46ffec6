"""All the cases."""

from functools import cache
from importlib import import_module
from itertools import product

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
    "draws",
    "blending",
    "framebuffer",
    "combined",
)
# These add cases to the areas above.
_ADDITIONS = (
    "size_sources",
    "fragment_shaders",
    "particles",
    "edges",
    "clip_volume",
    "polygons",
    "fixed_function",
    "exhaustive",
)


@cache
def all_cases() -> dict[str, Case]:
    """By name, in the order of a run: one API at a time, with its areas evenly mixed.

    Some areas are work for the driver and others for the judge. Mixed, they keep both busy.
    """
    for module in _ADDITIONS:
        import_module(f"{__package__}.{module}")
    areas = [import_module(f"{__package__}.{area}").AREA for area in AREAS]
    places = {}
    for api, area in product(APIS, areas):
        cases = [case for case in area.cases if case.api == api]
        for number, case in enumerate(cases):
            places[case.name] = APIS.index(api), number / len(cases), case
    return {case.name: case for *_, case in sorted(places.values(), key=lambda place: place[:2])}


def cases_up_to(level: Level) -> list[Case]:
    """Each level holds all of the one before."""
    included = LEVELS[: LEVELS.index(level) + 1]
    return [case for case in all_cases().values() if case.level in included]
