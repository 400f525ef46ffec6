import os

import pytest

from equipment import needs
from equipment.command import CHECKOUT, QUICK, glpoint, run


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run only the tests that take minutes")


def pytest_configure():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a run


def pytest_collection_modifyitems(config, items):
    wanted = config.getoption("--slow", default=False)
    others = [item for item in items if bool(item.get_closest_marker("slow")) != wanted]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if bool(item.get_closest_marker("slow")) == wanted]


@pytest.fixture(scope="session")
def quick_run(tmp_path_factory, llvmpipe):
    """The results folder of a real run, with llvmpipe's own failures in it."""
    folder = tmp_path_factory.mktemp("quick") / "results"
    done = glpoint(f"{QUICK} --out", folder)
    assert done.returncode in (0, 1), done.output
    return folder


@pytest.fixture(scope="session")
def llvmpipe():
    with needs.driver("llvmpipe") as session:
        yield session


@pytest.fixture(scope="session")
def shim(tmp_path_factory, llvmpipe):
    """A driver file for llvmpipe behind equipment/shim.c."""
    folder, gcc = tmp_path_factory.mktemp("shim"), needs.program("gcc")
    system = run([gcc, "-print-file-name=libEGL.so.1"]).stdout.strip()
    source = CHECKOUT / "tests/equipment/shim.c"
    built = run(
        [gcc, "-shared", "-fPIC", f'-DSYSTEM_EGL="{system}"', source, "-o", folder / "libEGL.so"]
    )
    assert built.returncode == 0, built.output
    file = folder / "shim.toml"
    file.write_text(
        'library = "libEGL.so"\n[environment]\n'
        'LIBGL_ALWAYS_SOFTWARE = "1"\nGALLIUM_DRIVER = "llvmpipe"\n'
    )
    return file


@pytest.fixture(scope="session")
def angle():
    with needs.driver("angle") as session:
        yield session
