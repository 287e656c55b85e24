"""Rows of text cells, from any kind of file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

Row = tuple[int, list[str]]
# Enough to reach past any title, and to see what each column holds.
SAMPLE_ROWS = 2000


@dataclass
class Grid:
    """`rows` yields the rows that are not blank, each with its number in the file, and may be called again.

    `delimiter` is " " for columns lined up with spaces, and empty where cells need none.
    """

    rows: Callable[[], Iterator[Row]]
    where: str = "line"
    delimiter: str = ""
    sheet: str | None = None
    height: int = 0

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.rows(), SAMPLE_ROWS))

    def after(self, line: int) -> Iterator[Row]:
        return (row for row in self.rows() if row[0] > line)


def cell(cells: list[str], column: int | None) -> str:
    """A cell of a row that may be short, from a column that may be absent."""
    return cells[column] if column is not None and column < len(cells) else ""


def joined(cells: Iterable[str]) -> str:
    return ", ".join(filter(None, cells))
