"""Rows whose cells have moved, through a separator inside a number or an empty cell between spaces."""

import re

from floodbook.records.cells.numbers import is_number
from floodbook.records.messages import quoted
from floodbook.records.tables.grid import cell
from floodbook.records.tables.heading_meanings import heading_role
from floodbook.records.tables.table_start import Header

_DIGIT_GROUP = re.compile(r"\d{3}(?:\.\d+)?")
_ROWS_COMPARED = 20


class Alignment:
    """The shape of a table's rows around one column of discharges."""

    def __init__(self, header: Header, delimiter: str, column: int, side_by_side: bool) -> None:
        self.delimiter, self.column, self.side_by_side = delimiter, column, side_by_side
        self.headings = header.headings
        self.rows = [cells for _, cells in header.body[:_ROWS_COMPARED]]
        self.first_width = len(self.rows[0])
        following = cell(self.headings, column + 1)
        self.next_is_not_numeric = not following or heading_role(following) == "remark"

    def fault(self, cells: list[str]) -> str | None:
        if self.delimiter == " ":
            return None if self.side_by_side else self._between_spaces(cells)
        following = cell(cells, self.column + 1)
        if not following or not self.headings or not self.delimiter:
            return None
        value = cells[self.column]
        overflows = any(cells[len(self.headings) :]) or len(cells) > max(len(self.headings), self.first_width)
        is_split = (
            self.delimiter == ","
            and value.isdecimal()
            and (
                (overflows and following[0].isdigit() and is_number(following))
                or (self.next_is_not_numeric and len(value) <= 3 and _DIGIT_GROUP.fullmatch(following))
            )
        )
        if is_split or (overflows and not value and is_number(following)):
            return (
                f"{quoted(self.delimiter.join(cells))} does not fit the headings. If a number has a comma in "
                "it, remove the comma or put the number in quotation marks."
            )
        return None

    def _between_spaces(self, cells: list[str]) -> str | None:
        unheaded = not cell(self.headings, self.column + 1) and (
            self.headings or len(cells) > self.first_width
        )
        if unheaded and _DIGIT_GROUP.fullmatch(cell(cells, self.column + 1)):
            return f"{quoted(' '.join(cells))} has more cells than headings. Remove the spaces in numbers."
        if len(cells) > self.column and any(
            is_number(cell(row, len(cells))) for row in self.rows if len(row) > len(cells)
        ):
            return "a cell is missing, so the others cannot be placed. Write NA in its place."
        return None
