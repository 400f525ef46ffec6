"""Every fault that must make a case of its own area fail."""

from equipment.faults import (
    of_calls,
    of_draws,
    of_fragments,
    of_pairs,
    of_pipeline,
    of_programs,
    of_shapes,
    of_sizes,
)

_MODULES = (
    of_calls,
    of_shapes,
    of_sizes,
    of_pipeline,
    of_programs,
    of_draws,
    of_fragments,
    of_pairs,
)
_ALL = [fault for module in _MODULES for fault in module.FAULTS]
FAULTS = {fault.id: fault for fault in _ALL}
assert len(FAULTS) == len(_ALL), "two faults have one name"

# The text may allow these, so they must make a case warn and none fail.
DOUBTFUL = {fault.id: fault for fault in of_shapes.DOUBTFUL}

# Most of these compile programs, or look through many cases, before they are caught.
COSTLY = {
    fault.id
    for module in (of_programs, of_draws, of_fragments, of_pairs)
    for fault in module.FAULTS
}
