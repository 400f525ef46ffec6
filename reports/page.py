"""What both pages share: templates, harmless text, inlined files and the size limit."""

import base64
import contextlib
import hashlib
import pickle
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from glpoint.reports import grades, summary, text
from glpoint.reports.version import VERSION

MOST_BYTES = 4_900_000
_TEMPLATES = Path(__file__).parent / "templates"
_FEWEST_CHARACTERS = 120


class Room(NamedTuple):
    """How much a page may show."""

    characters: int  # of one string
    items: int  # of a list inside a case or a finding
    rows: int  # cases, and findings
    example_bytes: int


def _rooms() -> Iterator[Room]:
    yield Room(characters=4000, items=8, rows=20_000, example_bytes=3_000_000)
    yield Room(characters=400, items=3, rows=10_000, example_bytes=2_500_000)
    for halvings in range(14):
        yield Room(_FEWEST_CHARACTERS, items=1, rows=5000 >> halvings, example_bytes=1_000_000)


def fitted(render: Callable[[Room], str]) -> str:
    """The fullest page that is within the size limit."""
    for room in _rooms():
        page = render(room)
        if len(page.encode()) <= MOST_BYTES:
            break
    return page


class Inlined(NamedTuple):
    content: Markup
    digest: Markup  # by which the Content-Security-Policy lets it, and nothing else, apply


@cache
def _inlined(*names: str) -> Inlined:
    content = "\n".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in names)
    digest = base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()
    return Inlined(Markup(content), Markup(f"'sha256-{digest}'"))


@cache
def _badge(grade: grades.Grade, words: str) -> Markup:
    """Not a macro, because a page has thousands and few are distinct."""
    return Markup('<span class="badge {}">{} {}</span>').format(grade.id, grade.glyph, words)


def _ending(log: str, characters: int) -> str:
    """A log's last words matter most."""
    log = text.printable(log[-characters - 1 :])
    return log if len(log) <= characters else "…" + log[1 - characters :]


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Compiling takes longer than a small report. A cache that fails only costs that time."""

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with contextlib.suppress(OSError):
            super().dump_bytecode(bucket)


def _compiled_templates() -> _CompiledTemplates | None:
    """In a folder of Jinja's among the temporary files, which only this user can write."""
    try:
        return _CompiledTemplates(pattern=f"glpoint-{VERSION}-%s.cache")
    except (OSError, RuntimeError):
        return None


@cache
def templates(characters: int) -> jinja2.Environment:
    """Every string that these print is made printable, cut to `characters` and escaped."""

    def harmless(value: object) -> object:
        if type(value) is not str:
            return value
        shown = value if value.isprintable() else text.printable(value[: characters + 1])
        return shown if len(shown) <= characters else shown[:characters] + "… [cut]"

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        finalize=harmless,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=_compiled_templates(),
        optimized=False,  # folding constants takes longer than it saves
    )
    environment.globals.update(
        inlined=_inlined,
        ending=lambda log: _ending(log, characters),
        counted=text.counted,
        grades=grades.GRADES,
        badge=_badge,
        summary=summary,
    )
    return environment
