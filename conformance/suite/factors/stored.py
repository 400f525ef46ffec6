"""The files of rows. A line is a row: its number, then the values that are not defaults."""

from pathlib import Path

from glpoint.reference.features import Api

STRENGTHS = {"pairs": 2, "triples": 3}
FOLDER = Path(__file__).parent / "rows"


def _file(kind: str, api: Api) -> Path:
    return FOLDER / f"{api}-{kind}.txt"


def read(kind: str, api: Api) -> list[str]:
    """The values of each row, from number 1 on."""
    return [line.partition(" ")[2] for line in _file(kind, api).read_text("ascii").splitlines()]


def append(kind: str, api: Api, rows: list[list[str]]) -> None:
    numbered = enumerate(rows, len(read(kind, api)) + 1)
    with _file(kind, api).open("a", encoding="ascii", newline="\n") as file:
        file.writelines(" ".join([str(number), *names]) + "\n" for number, names in numbered)
