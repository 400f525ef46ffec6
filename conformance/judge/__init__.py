"""Comparing what a driver did with what the model allows."""
