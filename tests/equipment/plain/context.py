"""One context, which runs commands or compiles them into a list, and keeps their errors."""

import numpy as np

from equipment.plain import arithmetic, gl
from equipment.plain.commands import COMMANDS
from equipment.plain.state import GLError, State, refuse_unless


class Context:
    def __init__(self, profile, target, pictures):
        self.profile, self.target = profile, target
        self.state = State(profile, target.width, target.height)
        self.pictures = pictures  # an iterator over the arrays that `read` fills
        self.errors = []
        self.block = None  # the primitive, positions and colours, between glBegin and glEnd
        self.captured = None  # sizes, during transform feedback
        self.lists, self.open_list, self.nesting = {}, None, 0
        self.attribute_stack = []

    def numbers(self, values):
        """As the application passes them: floats, or in Common-Lite fixed point."""
        convert = arithmetic.as_fixed if self.profile.lite else arithmetic.single
        return convert(np.asarray(values, float))

    def require(self, feature):
        refuse_unless(self.profile.has(feature), gl.INVALID_OPERATION)

    def run(self, name, args):
        """Returns a query's answer, or None."""
        if self.open_list and COMMANDS[name].compiled:
            self.open_list.commands.append((name, args))
            if name == "color":
                self.state.colors = None  # client state is never compiled
            if self.open_list.mode == gl.COMPILE:
                return None
        return self.execute(name, args)

    def execute(self, name, args):
        command = COMMANDS[name]
        try:
            refuse_unless(self.block is None or command.in_block, gl.INVALID_OPERATION)
            if command.needs:
                self.require(command.needs)
            return command.run(self, *args)
        except GLError as error:
            has_room = len(self.errors) < self.profile.choices.error_flags
            if has_room and error.code not in self.errors:
                self.errors.append(error.code)
            return None
