"""Writing output so that a failure half way leaves what was there before."""

import contextlib
import os
from pathlib import Path

from glpoint.reports.errors import UserError


def cannot_write(place: Path, error: OSError) -> UserError:
    return UserError(f"cannot write to {place}: {error.strerror}")


def output_path(argument: str) -> Path:
    """An unset variable in a script must not come to mean the current folder."""
    if not argument.strip():
        raise UserError("--out is empty; for the current folder, give --out .")
    return Path(argument)


def write_together(folder: Path, contents: dict[str, bytes]) -> None:
    """No file is replaced until all are safely on the disk. With none, it tests the folder."""
    drafts = {name: folder / f".{name}.{os.getpid()}.tmp" for name in contents or ["probe"]}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, draft in drafts.items():
            if (folder / name).is_dir() and contents:
                raise UserError(f"cannot write {folder / name}: it is a folder")
            with draft.open("wb") as file:
                file.write(contents.get(name, b"\n"))
                file.flush()
                os.fsync(file.fileno())
        for name in contents:
            drafts[name].replace(folder / name)
    except FileExistsError:
        raise UserError(f"cannot write to {folder}: it is not a folder") from None
    except OSError as error:
        raise cannot_write(folder, error) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def write_new(contents: dict[Path, bytes], force: bool) -> None:
    """Writes none of the files if one would replace another with different contents."""
    for path, content in contents.items():
        if not force and path.is_file() and not _holds(path, content):
            raise UserError(
                f"{path} exists, with other contents; choose another --out, "
                "or replace it with --force"
            )
    for path, content in contents.items():
        write_file(path, content)


def _holds(path: Path, content: bytes) -> bool:
    """An empty file, as mktemp makes one, has nothing to lose."""
    try:
        return path.stat().st_size in (0, len(content)) and path.read_bytes() in (b"", content)
    except OSError:
        return False


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file() and not path.is_dir():  # such as /dev/stdout
        try:
            path.write_bytes(data)
        except OSError as error:
            raise cannot_write(path, error) from None
    else:
        write_together(path.parent, {path.name or ".": data})
