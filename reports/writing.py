"""Writing output so that a failure half way leaves what was there before."""

import contextlib
import os
from pathlib import Path

from glpoint.reports.errors import UserError


def cannot_write(place: Path, error: OSError) -> UserError:
    return UserError(f"cannot write to {place}: {error.strerror}")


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


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file() and not path.is_dir():  # such as /dev/stdout
        try:
            path.write_bytes(data)
        except OSError as error:
            raise cannot_write(path, error) from None
    else:
        write_together(path.parent, {path.name or ".": data})
