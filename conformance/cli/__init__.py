"""The glpoint command."""
