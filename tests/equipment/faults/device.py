"""A real driver with a fault in front of it."""

import numpy as np

from equipment.faults.translation import Translation
from glpoint.reference.commands import to_fixed
from glpoint.reference.enums import GL
from glpoint.reference.language import QUERIES

_LIMITS = {
    GL.ALIASED_POINT_SIZE_RANGE: "aliased_range",
    GL.SMOOTH_POINT_SIZE_RANGE: "smooth_range",
    GL.SMOOTH_POINT_SIZE_GRANULARITY: "granularity",
    GL.SUBPIXEL_BITS: "subpixel_bits",
}


class FaultyDevice:
    def __init__(self, real, fault):
        self._real, self._fault = real, fault
        self.limits = {
            api: fault.limits(limits) if fault.limits and api in fault.apis else limits
            for api, limits in real.limits.items()
        }

    def begin(self, scene, fresh):
        self._scene, self._translation = scene, None
        if scene.api in self._fault.apis:
            self._translation = Translation(scene, self._fault, self._real.limits[scene.api])
            scene = self._translation.scene
        self._real.begin(scene, fresh)

    def finish(self):
        observation = self._real.finish()
        if self._translation:
            observation = self._translation.back(observation)
            self._advertise(observation.answers)
        return observation

    def _advertise(self, answers):
        """Queries for a limit agree with `limits`, in whichever type they ask."""
        scene = self._scene
        for index in answers:
            name, args = scene.commands[index]
            if name in QUERIES and (limit := _LIMITS.get(args[-1])):
                value = getattr(self.limits[scene.api], limit)
                if value is not getattr(self._real.limits[scene.api], limit):
                    answers[index] = converted(name, np.ravel(value))


def converted(query, values):
    """Numbers as a query of that type returns them."""
    values = np.asarray(values, float)
    if query == "glGetBooleanv":
        values = values != 0
    elif query == "glGetFixedv":
        values = to_fixed(values)
    elif query.startswith("glGetInteger"):
        values = np.clip(np.rint(np.nan_to_num(values)), -(2**31), 2**31 - 1)
    return tuple(map(float, values))
