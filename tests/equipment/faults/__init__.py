"""Faults to put between the harness and a real driver, and the means to inject them."""
