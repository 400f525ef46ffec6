import os
import subprocess

import pytest

from equipment import needs, shims
from equipment.command import QUICK, glpoint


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
    return shims.egl(tmp_path_factory.mktemp("shim"))


@pytest.fixture(scope="session")
def display():
    """The number of a new Xvfb's display."""
    reader, writer = os.pipe()
    arguments = [needs.program("Xvfb"), "-displayfd", str(writer), "-noreset", "-nolisten", "tcp"]
    with subprocess.Popen(
        [*arguments, "-screen", "0", "1280x1024x24"], pass_fds=[writer], stderr=subprocess.DEVNULL
    ) as server:
        os.close(writer)
        with os.fdopen(reader) as pipe:
            number = pipe.readline().strip()
        yield f":{number}"
        server.terminate()


@pytest.fixture(scope="session")
def angle():
    with needs.driver("angle") as session:
        yield session
