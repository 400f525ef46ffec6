"""The cases, and everything that runs them on a driver. The public API is in api.py."""
