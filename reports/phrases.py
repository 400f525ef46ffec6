"""Phrases of the report that are clearer as code than as template."""

from collections import Counter

from glpoint.reports.results import CaseResult, ContextLimits, Finding
from glpoint.reports.text import counted


def effort(case: CaseResult) -> str:
    time = f"{case.seconds:.3f} s"
    if not case.pixels:
        return time
    return f"{counted(case.points, 'point')}, {counted(case.pixels, 'pixel')}, {time}"


def finding_kinds(findings: list[Finding]) -> str:
    kinds = Counter(finding.kind for finding in findings)
    return f"{kinds['new']:,} new, {kinds['known']:,} known, {counted(kinds['warning'], 'warning')}"


def size_limits(limits: ContextLimits) -> str:
    ranges = {"aliased": limits.aliased_range, "smooth": limits.smooth_range}
    parts = [
        f"{name} " + " to ".join("not finite" if end is None else f"{end:g}" for end in ends)
        for name, ends in ranges.items()
        if ends
    ]
    if limits.granularity is not None:
        parts.append(f"granularity {limits.granularity:g}")
    return ", ".join([*parts, counted(limits.subpixel_bits, "subpixel bit")])


def surfaces(limits: ContextLimits) -> str:
    window, objects = (
        ", ".join(map(str, counts)) or "none"
        for counts in (limits.default_samples, limits.object_samples)
    )
    return (
        f"Viewport up to {limits.max_viewport}; sample counts: {window} in the default "
        f"framebuffer, {objects} in framebuffer objects"
    )
