"""For each cause that a finding can name, the injected faults of which it is true.

The lists are model-labelled, from the faults' definitions. A fault that none names has no formula.
"""

import re

from glpoint.conformance.explain.formulas import FORMULAS
from glpoint.reports.relations import OFFSET, RELATIONS

_SHIFTS = r"biased|(?<!coord-)a-pixel-off|-shifts$|odd-height-halved|imprecise-far-out"
_TRUNCATIONS = r"truncated(?<!bounds-truncated)|loses-its-fraction"
_STATE_KEPT = r"^sequence\.|stale|sticks-after"
_FAULTS_OF = {
    OFFSET: _SHIFTS,
    "no-attenuation": r"^attenuation\.(.*ignored|never-magnifies)|(lack|loses)-attenuation"
    r"|integer-coefficients|fixed-vector-loses-third",
    "no-root": r"no-root|without-root",
    "no-user-clamp": r"no-user-clamp|clamps-only-when-attenuating|lack-minimum|minimum-not-compiled"
    r"|minimum-lands-in-maximum",
    "truncated-bounds": r"bounds-truncated",
    "as-fixed-function": r"attenuates-(the-)?state-size|user-bounds-clamp",
    "state-size": r"^array\.overridden|size-ignored$|ignores-size|use-the-state-size"
    r"|(size-array|program-size)-stale|loses-the-size-array",
    "no-maximum": r"maximum-not-enforced",
    "no-minimum": r"(tiny-points|tiny-size|small-ones)-vanish|lacks-the-lower-clamp",
    "back-facing": r"face-backward|turns-points-away",
    "wrong-sample-id": r"sample-id",
    "spoilt-varying": r"varying",
    "legacy-rounding": r"rounded(?!-up|-first)|rounds$",
    "truncation": _TRUNCATIONS,
    "rounding-up": r"rounded-up",
    "no-smoothing": r"^smooth\.ignored|loses-smoothing|corners-not-smooth"
    r"|^combined\.smooth-.*squares|no-coverage-without",
    "always-multisampled": r"cannot-be-switched-off|multisample-stale",
    "never-multisampled": r"single-sampled|multisample-stale",
    "single-sample-fade": r"fades-without-samples|fades-when-switched-off",
    "flipped-t": r"flips-t|t-flipped|origin|starts-at-lower-left",
    "no-side-clipping": r"kept-past-the-edge",
    "side-clipping": r"dropped-at-the-edge|dropped-far-outside|lost-far-outside|lost-on-the-edge"
    r"|guard-band-shrinks",
    "stale-size": _STATE_KEPT,
    "stale-state": _STATE_KEPT,
}
_FORMULAS = {OFFSET, *(formula.cause.id for formula in FORMULAS)}


def is_true(cause, fault):
    """A width may be measured wherever a fault changes one. Other effects name no mechanism."""
    if cause in _FORMULAS:
        return cause in _FAULTS_OF and bool(re.search(_FAULTS_OF[cause], fault.id))
    if cause in RELATIONS:
        changes_draws = fault.draw or fault.command or fault.start or fault.limits
        return bool(changes_draws) and not re.search(_SHIFTS, fault.id)
    return True
