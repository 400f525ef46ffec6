"""`glpoint drivers` and `glpoint cases`."""

import argparse
from collections.abc import Iterator

from glpoint.conformance.harness.choice import open_driver, survey
from glpoint.conformance.harness.drivers import DriverError, is_software
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.running.plan import chosen_apis, chosen_level, names_in
from glpoint.conformance.running.selection import Selection
from glpoint.reference.limits import Limits
from glpoint.reports.terminal import loaded_line
from glpoint.reports.text import one_line, printable


def _named(names: list[str]) -> Iterator[tuple[str, OpenDriver | DriverError]]:
    for name in names:
        try:
            yield name, open_driver(name)
        except DriverError as error:
            yield name, error


def drivers(options: argparse.Namespace) -> int:
    usable = []
    for name, opened in _named(options.names) if options.names else survey():
        usable.append(isinstance(opened, OpenDriver))
        if isinstance(opened, DriverError):
            print(
                printable(f"{name}: not usable: {str(opened).partition('opened: ')[2] or opened}")
            )
            continue
        with opened as session:
            renderer = session.identity.renderer
            kind = "software" if is_software(renderer) else "hardware"
            print(one_line(f"{name}: {renderer} ({kind}; {session.opened})"))
            for line in filter(None, [loaded_line(session.files), session.stand_in]):
                print(one_line(f"  {line}"))
            for api, limits in session.limits.items():
                print(one_line(f"  {api:7}{session.strings[api].version}"))
                print(f"         {_limits_words(limits)}")
            for api, reason in session.missing.items():
                print(one_line(f"  {api:7}missing: {reason}"))
    return 0 if (all if options.names else any)(usable) else 2


def _limits_words(limits: Limits) -> str:
    smooth = "sizes" if limits.api == "glcore" else "smooth"
    ranges = {"aliased": limits.aliased_range, smooth: limits.smooth_range}
    parts = [f"{name} {ends[0]:g} to {ends[1]:g}" for name, ends in ranges.items() if ends]
    parts += [f"step {limits.granularity:g}"] if limits.granularity is not None else []
    samples = sorted({*limits.default_samples, *limits.object_samples})
    parts += [
        f"{limits.subpixel_bits} subpixel bits",
        f"samples {'/'.join(map(str, samples)) or 'none'}",
    ]
    return ", ".join(parts)


def cases(options: argparse.Namespace) -> int:
    selection = Selection(
        level=chosen_level(options.level),
        apis=chosen_apis(options.api),
        patterns=names_in(options.case),
        rules=names_in(options.rule),
    )
    selection.check()
    for case in sorted(selection.cases(), key=lambda case: case.name):
        print(f"{case.name} {case.rule}")
    return 0
