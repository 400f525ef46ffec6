"""The commands, by name."""

from collections.abc import Callable
from typing import NamedTuple


class Command(NamedTuple):
    run: Callable  # takes the context, then the arguments
    needs: str | None  # a feature of the profile
    compiled: bool  # into display lists (5.4)
    in_block: bool  # legal between glBegin and glEnd (2.6.3)


COMMANDS = {}


def command(needs=None, *, compiled=True, in_block=False):
    def register(function):
        COMMANDS[function.__name__] = Command(function, needs, compiled, in_block)
        return function

    return register
