"""Command lines that can be pasted into the user's shell."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]


def users_shell() -> Shell:
    """Git Bash and MSYS2 set MSYSTEM. cmd sets PROMPT, and PowerShell does not."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def command_line(words: Iterable[str], shell: Shell | None = None) -> str:
    return " ".join(_quote(word, shell or users_shell()) for word in words)


def _quote(word: str, shell: Shell) -> str:
    """On Windows, double quotes serve both shells wherever neither would expand anything."""
    if shell == "posix":
        return shlex.quote(word)
    if re.fullmatch(r"[\w:./\\-]+", word, re.ASCII):
        return word
    if shell == "powershell" and re.search('[$`"]', word):
        return "'" + word.replace("'", "''") + "'"
    # A backslash before a quote would escape it, and cmd expands %NAME% even inside quotes.
    parts = word.replace('"', '""').split("%") if shell == "cmd" else [word]
    return "^%".join('"' + re.sub(r"\\+$", r"\g<0>\g<0>", part) + '"' for part in parts)
