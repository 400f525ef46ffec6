"""Passes a scene through a fault on its way to the driver, and the observation on its way back."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from equipment.faults.draw import Draw, Target, spots
from equipment.faults.request import DRAW_CALLS, Request
from equipment.faults.state import SAVED_BY, State, after, transition
from glpoint.reference.commands import MOST_CAPTURED, call
from glpoint.reference.enums import GL
from glpoint.reference.language import QUERIES

_UNASKED = None  # in place of an index, for a command that a fault adds and the scene never sees
_UNWRITTEN = -77.0  # what the harness fills the capture buffer with


@dataclass
class Context:
    target: Target
    state: State
    other: "Context | None" = None
    rasterized: State | None = None
    saved: list = field(default_factory=list)  # of (group, state)
    lists: dict = field(default_factory=dict)
    compiling: int | None = None  # the mode of the list that is open
    block: list | None = None  # the commands since glBegin, with their indexes
    capturing: bool = False
    unread: list = field(default_factory=list)
    memory: dict = field(default_factory=dict)  # for a fault's own use


class Translation:
    """`scene` is for the real driver, and `back` makes its observation the faulty driver's."""

    @np.errstate(all="ignore")
    def __init__(self, original, fault, limits):
        self._original, self._fault = original, fault
        self._largest = max((limits.aliased_range or (0,))[-1], (limits.smooth_range or (0,))[-1])
        self.draws = []  # as they were asked for
        self._sent = []  # of (index, command)
        self._states = []  # before each of the original commands
        self._pictures = []  # the draws of each
        self._contexts = {}
        self._open(0)
        for index, command in enumerate(original.commands):
            self._states.append(self._context.state)
            instead = fault.command and fault.command(command, self._context)
            for each in [command] if instead is None else instead:
                self._take(index, each)
        formats = fault.formats(Target.of(original)) if fault.formats else None
        sent = tuple(command for _, command in self._sent)
        self.scene = replace(original, commands=sent, **(formats or {}))

    def _open(self, number):
        target = Target.of(self._original)
        whole = (0, 0, target.width, target.height)
        context = self._context = Context(target, State(self._largest, whole, whole))
        for other in self._contexts.values():
            context.other, other.other = other, context
        self._contexts[number] = context
        if self._fault.start:
            wrong = self._fault.start(context.state)
            self._add(transition(context.state, wrong))
            context.state = wrong

    def _add(self, commands, index=_UNASKED):
        self._sent += [(index, command) for command in commands]

    def _take(self, index, command):
        context, (name, args) = self._context, command
        if name == "glNewList":
            context.compiling, self._body = args[1], []
            context.lists[args[0]] = self._body
        elif name == "glEndList":
            context.compiling = None
        elif context.compiling and name not in QUERIES:
            self._body.append(command)
            if context.compiling == GL.COMPILE_AND_EXECUTE:
                self._rehearse(index, [command])
        elif name == "glCallList" and context.block is None:
            # The real driver runs the list, unless the fault changes what is in it.
            body = context.lists.get(args[0], [])
            expanded = self._rehearse(index, body)
            if list(map(id, body)) != [id(each) for _, each in expanded]:
                self._sent += expanded
                return
        else:
            self._run(index, command, "immediate")
            return
        self._add([command], index)

    def _rehearse(self, index, body):
        """Follows the commands of a list, and returns what would be sent for them."""
        sent, self._sent = self._sent, []
        for command in body:
            self._run(index, command, "list")
        expanded, self._sent = self._sent, sent
        return expanded

    def _run(self, index, command, block_path):
        context, name = self._context, command.name
        if name == "glBegin":
            context.block = []
        if context.block is not None:
            context.block.append((index, command))
            if name == "color":
                context.state = after(context.state, command)
            if name == "glEnd":
                block, context.block = context.block, None
                self._end_block(block, block_path)
        elif name in DRAW_CALLS:
            self._draw([(index, command)], Request.of_call(command, context.state))
        else:
            self._add([command], index)
            self._follow(command)

    def _follow(self, command):
        context, (name, args) = self._context, command
        context.state = after(context.state, command)
        if name == "read":
            self._pictures.append(context.unread)
            context.unread = []
        elif name in ("begin_capture", "end_capture"):
            context.capturing = name == "begin_capture"
        elif name == "glPushAttrib":
            context.saved.append((args[0], context.state))
        elif name == "glPopAttrib" and context.saved:
            group, saved = context.saved.pop()
            pieces = {piece: getattr(saved, piece) for piece in SAVED_BY[group]}
            context.state = replace(context.state, **pieces)
        elif name == "context" and args[0] in self._contexts:
            self._context = self._contexts[args[0]]
        elif name == "context":
            self._open(args[0])

    def _end_block(self, block, path):
        commands = [command for _, command in block]
        if len(commands) > 2 and all(name == "glVertex4f" for name, _ in commands[1:-1]):
            self._draw(block, Request.of_block(commands, path))
        else:
            self._sent += block

    def _draw(self, as_written, request):
        context, fault, index = self._context, self._fault, as_written[-1][0]
        draw = Draw.of(context.target, context.state, context.rasterized, request)
        self.draws.append(draw)
        drawn = fault.instead(fault.draw, draw)
        captured = fault.instead(fault.capture, draw) if context.capturing else [draw]
        if drawn == captured == [draw]:
            self._sent += as_written
        elif context.capturing:
            # The program cannot change during a capture, and a faulty rasterizer does not reach it.
            self._add([call("end_capture")])
            unseen = [each.under(rasterizer_discard=True) for each in captured]
            self._send(unseen, index, [call("begin_capture")], [call("end_capture")])
            self._send(drawn, index)
            self._add([call("begin_capture")])
        else:
            self._send(drawn, index)
        context.unread += drawn
        if drawn:
            context.rasterized = drawn[-1].state

    def _send(self, draws, index, opening=(), closing=()):
        current = self._context.state
        for draw in map(Draw.sendable, draws):
            self._add([*transition(current, draw.state), *opening])
            self._add(draw.commands(), index)
            self._add(closing)
            current = draw.state
        # Queries go on answering with what was set, as they would with a faulty rasterizer.
        self._add(transition(current, self._context.state))

    def _answers(self, observation):
        """By the original's indexes. The parts of a capture that was interrupted are joined."""
        answers, earlier = {}, ()
        for place, values in sorted(observation.answers.items()):
            index, command = self._sent[place]
            if index is _UNASKED:
                earlier += tuple(value for value in values if value != _UNWRITTEN)
            elif command.name == "end_capture":
                answers[index], earlier = (*earlier, *values)[:MOST_CAPTURED], ()
            else:
                answers[index] = values
        return answers

    @np.errstate(all="ignore")
    def back(self, observation):
        fault, commands = self._fault, self._original.commands
        errors = defaultdict(list)
        for place, codes in observation.errors.items():
            index, command = self._sent[place] if place >= 0 else (place, None)
            # That would get the fault caught for something that it was not meant to do.
            assert index is not _UNASKED, f"{fault.id} added {command}, which raised {codes}"
            errors[index] += codes
        answers = self._answers(observation)

        for index, command in enumerate(commands if fault.errors else ()):
            codes = fault.errors(command, errors[index], self._states[index])
            errors[index] = errors[index] if codes is None else codes
        for index, values in answers.items() if fault.answer else ():
            wrong = fault.answer(commands[index], values, self._states[index])
            answers[index] = values if wrong is None else tuple(wrong)
        for picture, draws in zip(observation.frames, self._pictures, strict=True):
            for draw in filter(fault.spoils_pixels, draws):
                for spot in spots(draw, picture, fault.sizes):
                    fault.pixels(spot)
                    if not draw.target.has_alpha:
                        spot.pixels[..., 3] = 255
        raised = {index: codes for index, codes in errors.items() if codes}
        return replace(observation, errors=raised, answers=answers)
