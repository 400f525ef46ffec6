"""What `--driver auto` and `--driver all` stand for on this machine."""

import os
import sys
from collections.abc import Iterator

from glpoint.conformance.defaults import DEFAULT_TIMEOUT
from glpoint.conformance.harness.drivers import (
    PRESETS,
    DriverError,
    find_driver,
    is_software,
)
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.harness.process import WorkerFault
from glpoint.conformance.harness.worker.libraries import window_system


def open_driver(argument: str, timeout: float = DEFAULT_TIMEOUT) -> OpenDriver:
    if argument.strip().lower() == "auto":
        return _open_best(timeout)
    return OpenDriver(find_driver(argument), timeout)


def _open_best(timeout: float) -> OpenDriver:
    """The first real hardware, or else the first software renderer."""
    has_display = bool(os.getenv("DISPLAY")) or window_system(os.environ) != "X11"
    waiting = ["egl", "glfw"] if has_display else ["egl"]
    last_resorts = ["egl:0", "osmesa", "angle"]
    if sys.platform in ("win32", "darwin"):  # an EGL there is some other program's ANGLE
        waiting, last_resorts = ["glfw"], ["angle"]
    fallback, refusals = None, []
    while waiting or (last_resorts and not fallback):
        name = (waiting or last_resorts).pop(0)
        try:
            session = OpenDriver(find_driver(name), timeout)
        except WorkerFault:
            raise
        except DriverError as error:
            refusals.append(str(error))
            continue
        if not is_software(session.identity.renderer):
            if fallback:
                fallback.close()
            session.notice = f"auto chose {name}"
            return session
        if name == "egl":
            devices = enumerate(session.software_devices())
            waiting[:0] = [f"egl:{number}" for number, software in devices if not software]
        if fallback:
            session.close()
        fallback = fallback or session
    if fallback is None:
        if not has_display:
            refusals.append("driver glfw was not tried: there is no display")
        raise DriverError("\n".join(["no usable OpenGL driver was found", *refusals]))
    fallback.notice = (
        f"auto found NO GPU and chose a SOFTWARE renderer through {fallback.driver.argument}; "
        "this run says nothing about any graphics hardware"
    )
    return fallback


def survey(timeout: float = DEFAULT_TIMEOUT) -> Iterator[tuple[str, OpenDriver | DriverError]]:
    """Every preset and EGL device, opened or refused. The caller closes the sessions."""
    waiting = list(PRESETS)
    while waiting:
        name = waiting.pop(0)
        try:
            session = open_driver(name, timeout)
        except WorkerFault:
            raise
        except DriverError as error:
            yield name, error
            continue
        if name == "egl":
            waiting[:0] = [f"egl:{number}" for number in range(len(session.software_devices()))]
        yield name, session
