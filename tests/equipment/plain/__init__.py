"""A second GL, slow and plain, written from the specifications without sight of `reference/`.

If the suite fails it, one of the two has misread the text. Only `device.py` imports glpoint.
Bare section numbers are those of OpenGL 2.1.
"""
