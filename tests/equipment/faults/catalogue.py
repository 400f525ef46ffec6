"""Every fault that must make a case fail."""

from equipment.faults import of_calls, of_pipeline, of_shapes, of_sizes

_ALL = [fault for module in (of_calls, of_shapes, of_sizes, of_pipeline) for fault in module.FAULTS]
FAULTS = {fault.id: fault for fault in _ALL}
assert len(FAULTS) == len(_ALL), "two faults have one name"
