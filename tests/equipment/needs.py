"""What some tests need from the machine. CI installs it all, so there a lack is a failure."""

import os
import shutil

import pytest

from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.drivers import DriverError


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def program(name):
    return shutil.which(name) or lacking(f"the program {name}")


def driver(name):
    try:
        return open_driver(name)
    except DriverError as error:
        return lacking(str(error))
