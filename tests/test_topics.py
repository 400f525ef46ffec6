"""What follows from a topic's declaration of its state, for every piece at once."""

import pytest

from equipment.command import CHECKOUT
from equipment.scenes import accepts, block, one_point
from glpoint.conformance.harness.reuse import plan_reuse
from glpoint.reference.commands import Scene, call
from glpoint.reference.language import LANGUAGE, TOPICS
from glpoint.reference.limits import APIS, typical_limits
from glpoint.reference.machine import Machine
from glpoint.reference.shapes import Surface

SAMPLED = [piece for piece in LANGUAGE.pieces if piece.samples]
each_piece = pytest.mark.parametrize("piece", SAMPLED, ids=lambda piece: piece.name)


def state_after(limits, commands):
    machine = Machine(Scene(limits.api, tuple(commands)), limits, LANGUAGE)
    machine.run()
    assert not machine.errors
    return machine.state


def contexts_with(piece):
    found = [each for each in map(typical_limits, APIS) if all(map(each.has, piece.needs))]
    assert found
    return found


def changed(piece, limits):
    """A value that is not the initial one, and the commands that set it."""
    initial = state_after(limits, [])[piece]
    value = next(sample for sample in piece.samples if sample != initial)
    return value, piece.setter(value, limits)


@each_piece
def test_a_setter_sets_each_sample(piece):
    for limits in contexts_with(piece):
        for value in piece.samples:
            assert state_after(limits, piece.setter(value, limits))[piece] == value


@each_piece
def test_a_shared_context_is_put_back(piece):
    for limits in contexts_with(piece):
        _, commands = changed(piece, limits)
        reuse = plan_reuse(Scene(limits.api, tuple(commands)), limits)
        assert (reuse is None) == piece.leaves_traces
        if reuse:
            new, used = state_after(limits, []), state_after(limits, [*commands, *reuse[1]])
            # The implementation's own maximum can be put back only as a number.
            assert used[piece] == (255 if piece.name == "GL_POINT_SIZE_MAX" else new[piece])


@pytest.mark.parametrize("piece", [p for p in SAMPLED if p.saved_by], ids=lambda piece: piece.name)
def test_each_of_its_groups_saves_it(piece):
    limits = typical_limits("gl")
    _, commands = changed(piece, limits)
    for group in piece.saved_by:
        popped = state_after(limits, [call("glPushAttrib", group), *commands, call("glPopAttrib")])
        assert popped[piece] == state_after(limits, [])[piece]


def test_nothing_is_declared_twice():
    for table in ("commands", "capabilities", "queries"):
        declared = sum(len(getattr(module.TOPIC, table)) for module in TOPICS)
        assert declared == len(getattr(LANGUAGE, table))
    assert len({piece.name for piece in LANGUAGE.pieces}) == len(LANGUAGE.pieces)


def test_the_docs_list_the_switches_of_each_topic():
    """Paste the rows that this asks for."""
    page = (CHECKOUT / "docs/commands.md").read_text()
    rows = [
        f"| {module.__name__.rpartition('.')[2].replace('_', ' ').capitalize()} | "
        f"{', '.join(f'`{constant}`' for constant in module.TOPIC.capabilities)} |"
        for module in TOPICS
        if module.TOPIC.capabilities
    ]
    assert "\n".join(rows) in page, "\n".join(rows)


@pytest.mark.parametrize("z", [-20, 20])
def test_depth_clamping_keeps_a_point_past_near_or_far(z):
    clamped = one_point(5, 20.25, 20.25, "glEnable(GL_DEPTH_CLAMP)", z=z)
    assert accepts(clamped, block(18, 18, 5, 5)) and not accepts(clamped, block(0, 0, 0, 0))
    assert clamped.pictures(Surface()).points.window[0, 2] == (1 if z < 0 else 0)
    assert not accepts(one_point(5, 20.25, 20.25, z=z), block(18, 18, 5, 5))
