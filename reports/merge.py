"""Joins the shards of a run into the result that one run would have given."""

import msgspec

from glpoint.reports.errors import UserError
from glpoint.reports.results import CaseResult, Results
from glpoint.reports.summary import summarize
from glpoint.reports.text import option_differences


def _filters(shard: Results) -> dict[str, str]:
    """The baseline's path and the time limit may differ from machine to machine."""
    options = shard.run.options
    return {flag: options[flag] for flag in options.keys() - {"--baseline", "--timeout"}}


def merge(shards: list[tuple[str, Results]]) -> Results:
    """Each shard comes with the name that an error should call it by."""
    first_name, first = shards[0]
    seen: dict[int, str] = {}
    cases: dict[str, CaseResult] = {}
    for name, shard in shards:
        if shard.run.shard is None or first.run.shard is None:
            raise UserError(f"{name} is not a shard: it was run without --shard")
        number, count = shard.run.shard
        if difference := first.driver.difference(shard.driver):
            raise UserError(f"{name} is of another driver than {first_name}: {difference}")
        for what, ours, theirs in (
            ("number of shards", first.run.shard[1], count),
            ("level", first.run.level, shard.run.level),
            ("choice of APIs", sorted(first.run.available), sorted(shard.run.available)),
            ("baseline", first.run.baseline, shard.run.baseline),
            ("label", first.run.label, shard.run.label),
            ("--fail-on", first.run.fail_on, shard.run.fail_on),
            ("glpoint version", first.glpoint, shard.glpoint),
        ):
            if ours != theirs:
                raise UserError(
                    f"{name} has another {what} than {first_name}: {theirs!r}, not {ours!r}"
                )
        for ours_said, theirs_said in option_differences(_filters(first), _filters(shard)):
            raise UserError(f"{name} was run with {theirs_said}, and {first_name} with {ours_said}")
        if number in seen:
            raise UserError(f"shard {number}/{count} is repeated: {seen[number]} and {name}")
        if not shard.run.complete:
            raise UserError(
                f"{name} (shard {number}/{count}) is incomplete; finish it with --resume"
            )
        if repeated := next((case.name for case in shard.cases if case.name in cases), None):
            raise UserError(f"{name} repeats the case {repeated}; the shards had different filters")
        seen[number] = name
        cases |= {case.name: case for case in shard.cases}
    if missing := [
        f"{number}/{count}" for number in range(1, min(count, 10**6) + 1) if number not in seen
    ]:
        raise UserError(f"missing shard {', '.join(missing[:20])}")

    runs = [shard.run for _, shard in shards]
    run = msgspec.structs.replace(
        first.run,
        shard=None,
        started=min(run.started for run in runs),
        seconds=round(sum(run.seconds for run in runs), 2),
        planned=sum(run.planned for run in runs),
    )
    return summarize(first.driver, run, cases.values())
