"""Opening a driver: asking it, through its worker queue, what it is and what it offers."""

from dataclasses import dataclass
from typing import Self

from glpoint.conformance.defaults import DEFAULT_TIMEOUT
from glpoint.conformance.harness.drivers import Driver, DriverError
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.harness.worker_queue import WorkerQueue
from glpoint.reference.features import Api
from glpoint.reference.limits import APIS, Limits


@dataclass(frozen=True)
class Strings:
    vendor: str
    renderer: str
    version: str


class OpenDriver(WorkerQueue):
    """Raises DriverError if the driver has no usable API."""

    def __init__(self, driver: Driver, timeout: float = DEFAULT_TIMEOUT) -> None:
        super().__init__(driver, timeout, {})
        self.strings: dict[Api, Strings] = {}
        self.missing: dict[Api, str] = {}  # why an API is not there
        self.files: list[str] = []  # the driver's libraries, as they were really loaded
        self.notice = ""  # what the user should know about the choice of this driver
        try:
            self._start(attempts=1)
            for api in APIS:
                self._probe(api)
            self._check_usable()
        except BaseException:
            self.close()
            raise

    def _probe(self, api: Api) -> None:
        try:
            reply = self._ask(api)
        except WorkerLost as lost:
            # Passing over an API that crashes would hide the worst fault of all.
            raise self.driver.error(f"while opening {api}, {lost}", lost.log) from None
        if isinstance(reply, str):
            self.missing[api] = reply
        else:
            self.limits[api] = Limits(**reply.pop("limits"))
            self.files = sorted({*self.files, *reply.pop("files")})
            self.strings[api] = Strings(**reply)

    def _check_usable(self) -> None:
        if not self.limits:
            reasons = "; ".join(dict.fromkeys(self.missing.values()))
            raise self.driver.error(f"no API is usable: {reasons}", self._start().end())
        self.driver.check_files(self.files)
        self.driver.check_renderer(self.identity.renderer)

    @property
    def identity(self) -> Strings:
        return next(iter(self.strings.values()))

    @property
    def stand_in(self) -> str:
        """For the user, where a window failed its proof."""
        faults = {
            api: each.default_fault for api, each in self.limits.items() if each.default_fault
        }
        if not faults:
            return ""
        return (
            f"In {', '.join(faults)}, {next(iter(faults.values()))}. Framebuffer objects take "
            "its place, and the cases about the window itself are skipped."
        )

    def software_devices(self) -> list[bool]:
        try:
            return list(self._ask("devices"))
        except WorkerLost:
            return []

    def require(self, api: Api) -> Limits:
        if api not in self.limits:
            raise DriverError(f"driver {self.driver.name} has no {api}: {self.missing[api]}")
        return self.limits[api]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
