"""A figure in the making: drawn on in points from its top left corner, it grows to hold its legend.

Matplotlib's Axes are not used: their ticks and text layout would take most of a station's time, and the
layout would depend on the fonts installed.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from floodbook.report.figures.drawing import Align as Align
from floodbook.report.figures.drawing import Box as Box
from floodbook.report.figures.drawing import Drawing, Label, Shape
from floodbook.report.figures.lettering import printable, text_width, wrapped
from floodbook.report.figures.style import FONT_SIZE, INK, LINE_HEIGHT, WIDTH, Pen, Symbol, Tint
from floodbook.report.figures.svg import as_svg
from floodbook.statistics.arrays import Floats

if TYPE_CHECKING:
    from floodbook.report.figures.plot import Plot

# From the middle of a digit down to its baseline.
_BASELINE_DROP = 0.33 * FONT_SIZE
_SWATCH_WIDTH = 24.0
_LEGEND_INDENT = _SWATCH_WIDTH + 7
LEGEND_ROOM = WIDTH - _LEGEND_INDENT - 4


def separated(*columns: ArrayLike) -> Floats:
    """One coordinate of many separate strokes, so that a single shape holds them all."""
    return np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, (*columns, np.nan)))).ravel()


class Sheet:
    """What is drawn later lies on top. `bottom` is how far down the sheet is in use."""

    def __init__(self, width: float = WIDTH) -> None:
        self.width, self.bottom = width, 0.0
        self.plots: list[Plot] = []
        self.items: list[Shape | Label] = []
        self.legend: dict[tuple[Symbol, str], None] = {}

    def draw(self, symbol: Symbol, x: ArrayLike, y: ArrayLike, clip: Box | None = None) -> None:
        """A line through the points, the area inside them, or a mark on each."""
        across, down = np.broadcast_arrays(np.atleast_1d(x), np.atleast_1d(y))
        self.items.append(Shape(symbol, np.round(across, 1), np.round(down, 1), clip))

    def shade(self, tint: Tint, box: Box) -> None:
        self.draw(
            tint, [box.left, box.right, box.right, box.left], [box.top, box.top, box.bottom, box.bottom]
        )

    def write(self, text: str, x: float, y: float, align: Align = "left", colour: str = INK) -> None:
        """One line, with its middle at `y`."""
        baseline = round(y + _BASELINE_DROP, 1)
        self.items.append(Label(printable(text), round(x, 1), baseline, align, colour))
        self.bottom = max(self.bottom, y + LINE_HEIGHT / 2)

    def write_lines(
        self, lines: list[str], x: float, y: float, align: Align = "left", colour: str = INK
    ) -> None:
        """Several lines, centred on `y`."""
        for index, line in enumerate(lines):
            self.write(line, x, y + (index - (len(lines) - 1) / 2) * LINE_HEIGHT, align, colour)

    def explain(self, symbol: Symbol, text: str) -> None:
        """Adds an entry to the legend, once."""
        self.legend[symbol, text] = None

    def finished(self) -> Drawing:
        self._draw_legend()
        self.legend.clear()
        return Drawing(tuple(self.items), self.width, float(np.ceil(self.bottom + 3)))

    def svg(self) -> bytes:
        return as_svg(self.finished())

    def _draw_legend(self) -> None:
        """Short entries stand two to a row, and long ones beneath them."""
        column_room = self.width / 2 - _LEGEND_INDENT - 4
        short = [entry for entry in self.legend if text_width(entry[1]) <= column_room]
        rows = [short[index : index + 2] for index in range(0, len(short), 2)]
        rows += [[entry] for entry in self.legend if entry not in short]
        self.bottom += 7 * bool(rows)
        for row in rows:
            y = self.bottom + 2 + LINE_HEIGHT / 2
            for column, (symbol, text) in enumerate(row):
                left = 2 + column * self.width / 2
                self._draw_swatch(symbol, left, y)
                for index, line in enumerate(wrapped(text, LEGEND_ROOM - (WIDTH - self.width))):
                    self.write(line, left + _LEGEND_INDENT, y + index * LINE_HEIGHT)

    def _draw_swatch(self, symbol: Symbol, left: float, y: float) -> None:
        if isinstance(symbol, Tint):
            self.shade(symbol, Box(left, y - 6, left + _SWATCH_WIDTH, y + 6))
        elif isinstance(symbol, Pen):
            self.draw(symbol, [left, left + _SWATCH_WIDTH], [y, y])
        else:
            self.draw(symbol, left + _SWATCH_WIDTH / 2, y)
