"""A second GL, written from the specifications without sight of the model or the judge.

If the suite fails it, one of the two has misread the text. Only `device.py` imports glpoint.
Bare section numbers are those of OpenGL 2.1. Colours run from 0 to 255, so that bytes stay exact.
"""
