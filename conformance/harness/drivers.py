"""Ways to reach a driver: the presets under fixtures/drivers, and users' files like them."""

import os
import re
import shutil
import sys
from dataclasses import dataclass, field, replace
from importlib.resources import files
from pathlib import Path
from typing import get_args

from glpoint.conformance.harness.worker import libraries
from glpoint.conformance.harness.worker.protocol import DisplayName, Opening, PlatformName
from glpoint.conformance.user_files import TomlFile, read_text
from glpoint.reports.errors import UserError

PRESETS = ("egl", "glfw", "osmesa", "llvmpipe", "softpipe", "zink", "angle", "swiftshader")
_KEYS = {
    "name": str,
    "platform": str,
    "display": str,
    "device": int,
    "library": str,
    "library_path": list,
    "renderer": str,
    "cure": str,
    "cure_windows": str,
    "cure_macos": str,
    "launcher": list,
    "memory_limit": int,
    "environment": dict,
}
# In megabytes: four times what a worker is meant to stay within.
_MEMORY_LIMIT = 2048
_SEARCH_PATH = {"win32": "PATH", "darwin": "DYLD_LIBRARY_PATH"}.get(sys.platform, "LD_LIBRARY_PATH")
_CURE_KEYS = {"win32": "cure_windows", "darwin": "cure_macos"}
_SOFTWARE = re.compile(
    "llvmpipe|softpipe|swiftshader|lavapipe|software|swrast|gdi generic|basic render", re.IGNORECASE
)


class DriverError(UserError):
    """A driver cannot be opened, or can no longer be."""


@dataclass(frozen=True)
class Driver:
    name: str  # safe as a folder's name
    argument: str  # what to pass to --driver to get it again
    platform: PlatformName = "egl"
    display: DisplayName = "surfaceless"
    device: int = 0
    library: str = ""
    library_path: list[str] = field(default_factory=list)
    renderer: str = ""
    cure: str = ""
    environment: dict[str, str] = field(default_factory=dict)
    launcher: list[str] = field(default_factory=list)
    memory_limit: int = _MEMORY_LIMIT

    def opening(self) -> Opening:
        library, folders = self._fill(self.library), self.library_path
        library = libraries.in_folders([library], folders) or library
        return Opening(
            self.platform, library, folders, self.display, self.device, self.memory_limit
        )

    def worker_environment(self) -> dict[str, str]:
        return dict(os.environ) | self.variables()

    def variables(self) -> dict[str, str]:
        """Those that choose this driver."""
        variables = {name: self._fill(value) for name, value in self.environment.items()}
        if self.library_path:
            earlier = variables.get(_SEARCH_PATH, os.environ.get(_SEARCH_PATH, ""))
            variables[_SEARCH_PATH] = os.pathsep.join(filter(None, [*self.library_path, earlier]))
        return variables

    def _fill(self, text: str) -> str:
        """These are looked up on the machine that runs the driver."""
        for placeholder, find in (("{angle}", _angle), ("{swiftshader}", _swiftshader)):
            if placeholder in text:
                if not (found := find()):
                    raise self.error(f"{placeholder.strip('{}')} is not installed")
                text = text.replace(placeholder, found)
        return text

    def check_renderer(self, renderer: str) -> None:
        if not re.search(self.renderer, renderer, re.IGNORECASE):
            raise self.error(f"it should be {self.renderer!r}, but the renderer is {renderer!r}")

    def check_files(self, files: list[str]) -> None:
        """Or the system's driver would be tested under another's name."""
        folders = self.library_path
        is_used = any(libraries.is_from(file, folder) for file in files for folder in folders)
        if folders and files and not is_used:
            raise self.error(
                f"no library was loaded from its library_path, {', '.join(folders)}; "
                f"the driver that opened is another: {', '.join(files)}"
            )

    def error(self, cause: str, log: str = "") -> DriverError:
        lines = [f"driver {self.name} cannot be opened: {cause}"]
        lines += [f"  it printed: {line}" for line in log.splitlines()[-5:]]
        if self.cure:
            lines.append(f"  cure: {self.cure}")
        return DriverError("\n".join(lines))


def is_software(renderer: str) -> bool:
    """This guides the choice of a driver, and never a verdict."""
    return bool(_SOFTWARE.search(renderer))


def find_driver(argument: str) -> Driver:
    """A preset's name, `egl:N`, or the path of a TOML file."""
    name = argument.strip().lower()
    if name in PRESETS:
        preset = files("glpoint.fixtures") / "drivers" / f"{name}.toml"
        return _parse(preset.read_text("utf-8"), Path(f"{name}.toml"), name)
    if numbered := re.fullmatch(r"egl:(\d{1,4})", name):
        device = int(numbered[1])
        egl = find_driver("egl")
        return replace(egl, name=f"egl-{device}", argument=name, display="device", device=device)
    for path in (Path(argument), Path(f"{argument}.toml")):
        if os.path.isfile(path) or (path.suffix.lower() == ".toml" and str(path) == argument):  # noqa: PTH113
            return _parse(read_text(path), path, argument)
    raise UserError(
        f"unknown driver {argument!r}; use auto, all, {', '.join(PRESETS)}, egl:N or a .toml file"
    )


def _parse(text: str, path: Path, argument: str) -> Driver:
    file = TomlFile(text, path, _KEYS)
    if not (values := file.values):
        raise file.error("format", "it has no keys, so it would only name the system's driver")
    name = values.get("name", re.sub(r"[^\w.-]+|^\.+", "-", path.stem, flags=re.ASCII))
    if not re.fullmatch(r"[\w-][\w.-]{0,63}", name, re.ASCII):
        raise file.error("name", "a name has up to 64 letters, digits, dots, dashes or underscores")
    try:
        re.compile(values.get("renderer", ""))
    except re.error as error:
        raise file.error("renderer", f"renderer is not a regular expression: {error}") from None
    if values.get("device", 0) < 0:
        raise file.error("device", "device cannot be negative")

    def beside_file(entry: str) -> str:
        return str((path.parent / Path(entry.strip()).expanduser()).absolute())

    folders = values.get("library_path", [])
    for folder in folders:
        if not isinstance(folder, str) or not os.path.isdir(beside_file(folder)):  # noqa: PTH112
            raise file.error("library_path", f"{folder!r} is not a folder")
    library = values.get("library", "")
    if "/" in library.replace(os.sep, "/") or os.path.isfile(path.parent / library):  # noqa: PTH113
        library = beside_file(library)
    environment = values.get("environment", {})
    for variable, value in environment.items():
        if (
            type(value) not in (str, int)
            or "\0" in str(value)
            or not re.fullmatch(r"\w+", variable)
        ):
            raise file.error(variable, f"{variable!r} must be a variable's name, set to text")
    launcher = values.get("launcher", [])
    if not all(isinstance(word, str) and "\0" not in word for word in launcher):
        raise file.error("launcher", 'launcher is a list of words, such as ["valgrind", "-q"]')
    if launcher and "/" in launcher[0].replace(os.sep, "/"):
        launcher = [beside_file(launcher[0]), *launcher[1:]]
    if values.get("memory_limit", 1) < 1:
        raise file.error("memory_limit", "memory_limit is a number of megabytes, from 1 up")
    display: DisplayName = "device" if "device" in values else "surfaceless"
    return Driver(
        name=name,
        argument=argument,
        platform=file.choice("platform", get_args(PlatformName), "egl"),
        display=file.choice("display", get_args(DisplayName), display),
        device=values.get("device", 0),
        library=library,
        library_path=[beside_file(folder) for folder in folders],
        renderer=values.get("renderer", ""),
        cure=values.get(_CURE_KEYS.get(sys.platform, "cure"), values.get("cure", "")),
        environment={variable: str(value) for variable, value in environment.items()},
        launcher=launcher,
        memory_limit=values.get("memory_limit", _MEMORY_LIMIT),
    )


def _angle() -> str:
    try:
        import comfy_angle
    except ImportError:
        return ""
    return str(comfy_angle.get_egl_path())


def _swiftshader() -> str:
    """Its Vulkan driver comes with Chromium and Chrome."""
    browsers = filter(None, map(shutil.which, ("chromium", "google-chrome", "chrome")))
    folders = [Path(browser).resolve().parent for browser in browsers]
    folders += map(Path, ("/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"))
    manifests = [os.environ.get("GLPOINT_SWIFTSHADER_ICD", "")]
    manifests += [str(folder / "vk_swiftshader_icd.json") for folder in folders]
    return next((manifest for manifest in manifests if Path(manifest).is_file()), "")
