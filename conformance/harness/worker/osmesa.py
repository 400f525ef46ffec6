"""Contexts through OSMesa, which draws into ordinary memory. It has desktop GL only."""

import ctypes

from glpoint.conformance.harness.worker import attributes, libraries
from glpoint.conformance.harness.worker.attributes import Version
from glpoint.conformance.harness.worker.bindings import Functions, constant
from glpoint.conformance.harness.worker.context import Context, Platform, attribute_list
from glpoint.conformance.harness.worker.protocol import Opening, Refusal, Target
from glpoint.reference.formats import Format


class OSMesa(Platform):
    opened = "OSMesa"

    def __init__(self, opening: Opening) -> None:
        super().__init__()
        library = libraries.load_first("OSMesa", opening.folders)
        self._osmesa = Functions(lambda name: libraries.exported(library, name))

    def _create(self, target: Target, version: Version) -> Context:
        if attributes.is_es(target.api):
            raise Refusal("OSMesa has no OpenGL ES")
        wanted = attributes.osmesa_context(target)
        wanted["OSMESA_CONTEXT_MAJOR_VERSION"], wanted["OSMESA_CONTEXT_MINOR_VERSION"] = version
        handle = self._osmesa["OSMesaCreateContextAttribs"](attribute_list(wanted, 0), None)
        if not handle:
            raise Refusal("OSMesaCreateContextAttribs failed")
        return _OSMesaContext(self._osmesa, handle, target)

    def formats(self, api: str) -> list[Format]:
        return self._formats_by_trial(api, ["rgba8", "rgb565"])


class _OSMesaContext(Context):
    def __init__(self, osmesa: Functions, handle: int, target: Target) -> None:
        super().__init__(lambda name: osmesa["OSMesaGetProcAddress"](name.encode()))
        self._osmesa, self._handle, self._target = osmesa, handle, target
        self._memory = ctypes.create_string_buffer(target.width * target.height * 4)

    def make_current(self) -> None:
        target = self._target
        pixels = self._memory, constant(attributes.osmesa_pixel_type(target))
        if not self._osmesa["OSMesaMakeCurrent"](
            self._handle, *pixels, target.width, target.height
        ):
            raise Refusal("OSMesaMakeCurrent failed")

    def destroy(self) -> None:
        self._osmesa["OSMesaMakeCurrent"](None, None, 0, 0, 0)
        self._osmesa["OSMesaDestroyContext"](self._handle)
