"""Finding and loading a driver's libraries, and telling which files were really loaded."""

import ctypes
import importlib.util
import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from glpoint.conformance.harness.worker.protocol import Opening, Refusal

_POSIX_NAMES = {
    "EGL": ["libEGL.so.1", "libEGL.so"],
    "OSMesa": ["libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so"],
    "gl": ["libOpenGL.so.0", "libGL.so.1", "libGL.so"],
    "gles1": ["libGLESv1_CM.so.1", "libGLESv1_CM.so"],
    "gles2": ["libGLESv2.so.2", "libGLESv2.so"],
}
_WINDOWS_NAMES = {"OSMesa": ["osmesa.dll"], "gl": ["opengl32.dll"]}
_DRIVER_FILE = re.compile(
    r"^(lib)?(e?gl(?!ib|fw)|opengl|osmesa|vk_|nvidia|nvogl|amd|ati\w*gl|ig\w*icd|mali|d3d1)"
    r"|mesa|gallium|vulkan|_dri\b|angle|GLDriver|GLEngine|OpenGLRenderer",
    re.IGNORECASE,
)


def file_names(library: str) -> list[str]:
    """What EGL, OSMesa or an API's own library is called on this system."""
    names = _POSIX_NAMES["gl" if library == "glcore" else library]
    stem = names[-1].removesuffix(".so")
    if sys.platform == "win32":
        return _WINDOWS_NAMES.get(library.removesuffix("core"), [f"{stem}.dll"])
    return [f"{stem}.dylib"] if sys.platform == "darwin" else names


def in_folders(names: list[str], folders: Iterable[str]) -> str:
    """The first such file, or nothing."""
    paths = [Path(folder, name) for folder in folders for name in names]
    return next((str(path) for path in paths if path.is_file()), "")


def load(path: str) -> Any:
    """On Windows this never searches PATH, where other programs leave copies of ANGLE."""
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        cause = str(error).partition(" Try using")[0]  # Python's advice is for programmers
        raise Refusal(f"{Path(path).name} cannot be loaded: {cause}") from None


def load_first(library: str, folders: list[str]) -> Any:
    """From the folders if one has it, and else the system's."""
    names = file_names(library)
    if path := in_folders(names, folders):
        return load(path)
    refusals = []
    for name in names:
        try:
            return load(name)
        except Refusal as refusal:
            refusals.append(refusal)
    raise Refusal(f"there is no {library} library: {refusals[0]}")


def client_library(api: str, opening: Opening) -> str:
    """The API's own library, for EGL before 1.5. Beside a named EGL, it is never the system's."""
    names, egl = file_names(api), Path(opening.library)
    if egl.is_absolute():
        return in_folders(names, [str(egl.parent), *opening.folders])
    return in_folders(names, opening.folders) or names[0]


def exported(library: Any, name: str) -> int | None:
    function = getattr(library, name, None)
    return ctypes.cast(function, ctypes.c_void_p).value if function else None


def prefer_folders(folders: list[str]) -> None:
    """Elsewhere the environment does it. Windows would take System32's opengl32.dll, unless one
    of that name is loaded already."""
    if sys.platform == "win32":
        for folder in folders:
            os.add_dll_directory(folder)
        if path := in_folders(file_names("gl"), folders):
            load(path)


def window_system(environment: Mapping[str, str]) -> str:
    """The one that is there. XDG_SESSION_TYPE may speak of another, as under xvfb-run."""
    if sys.platform in ("win32", "darwin"):
        return "Windows" if sys.platform == "win32" else "macOS"
    socket = environment.get("WAYLAND_DISPLAY", "" if environment.get("DISPLAY") else "wayland-0")
    is_there = socket and Path(environment.get("XDG_RUNTIME_DIR", ""), socket).is_socket()
    return "Wayland" if is_there else "X11"


def glfw_library(environment: Mapping[str, str]) -> str:
    """The build for that window system that comes with pyGLFW; nothing if it has none."""
    if chosen := environment.get("PYGLFW_LIBRARY"):
        return chosen
    package = importlib.util.find_spec("glfw")
    names = ["glfw3.dll", "libglfw.3.dylib", f"{window_system(environment).lower()}/libglfw.so"]
    return in_folders(names, (package and package.submodule_search_locations) or [])


def loaded_files() -> set[str]:
    """Every library in this process; none where the system does not say."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        modules, size = (ctypes.c_void_p * 4096)(), ctypes.c_ulong()
        this_process = ctypes.c_void_p(-1)
        kernel.K32EnumProcessModules(
            this_process, modules, ctypes.sizeof(modules), ctypes.byref(size)
        )
        files, name = set(), ctypes.create_unicode_buffer(32768)
        for module in filter(None, modules):
            if kernel.GetModuleFileNameW(ctypes.c_void_p(module), name, len(name)):
                files.add(os.path.realpath(name.value))
        return files
    if sys.platform == "darwin":
        system = ctypes.CDLL(None)
        system._dyld_get_image_name.restype = ctypes.c_char_p
        names = map(system._dyld_get_image_name, range(system._dyld_image_count()))
        return {os.path.realpath(os.fsdecode(name)) for name in names if name}
    try:
        maps = os.fsdecode(Path("/proc/self/maps").read_bytes())
    except OSError:
        return set()
    return set(re.findall(r"^\S+ ..x. \S+ \S+ \S+ +(/(?!memfd:).*)$", maps, re.MULTILINE))


def is_from(file: str, folder: str) -> bool:
    """A folder may hold only links to its libraries."""
    path = Path(file)
    if path.is_relative_to(Path(folder).resolve()):
        return True
    return any(entry.resolve() == path for entry in Path(folder).iterdir() if entry.is_symlink())


def driver_files(before: set[str], library: str, folders: list[str]) -> list[str]:
    """Of the files loaded now, those that are the driver's by their name or their place."""
    named = os.path.realpath(library) if library else ""
    return sorted(
        file
        for file in loaded_files()
        if _DRIVER_FILE.search(Path(file).name)
        or file == named
        or (file not in before and any(is_from(file, folder) for folder in folders))
    )
