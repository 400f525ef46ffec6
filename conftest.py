"""Switches the glpoint plugin on, so that a bare `pytest` runs the conformance suite."""

pytest_plugins = ["glpoint.conformance.running.plugin"]
