"""The results format and its writers."""
