"""Reaching a driver, and running a scene on it."""
