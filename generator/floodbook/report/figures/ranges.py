"""Rows of estimates with their limits, against upright lines for the capacities."""

from collections.abc import Sequence
from dataclasses import dataclass

from floodbook.report.figures import scales
from floodbook.report.figures.lettering import shortened, wrapped
from floodbook.report.figures.plot import Plot, write_axis_title
from floodbook.report.figures.sheet import Box, Sheet, separated
from floodbook.report.figures.style import (
    BLUE,
    ESTIMATE,
    LINE_HEIGHT,
    MUTED,
    WIDTH,
    Mark,
    Pen,
    Tint,
    capacity_pen,
)

LIMITS = Pen(BLUE, 4.5, opacity=0.38)
LABEL_ROOM = 192.0
_ROW_PADDING = 9.0
_HIGHLIGHT = Tint(BLUE, 0.09)


@dataclass(frozen=True)
class Row:
    """`note` stands under the label. A row without a `value` says `absent` in its place."""

    label: str
    value: float | None
    lower: float | None = None
    upper: float | None = None
    mark: Mark = ESTIMATE
    note: str = ""
    absent: str = ""
    highlighted: bool = False


def draw_ranges(
    rows: Sequence[Row], across: scales.Scale, title: str, capacities: Sequence[tuple[float, str]]
) -> Sheet:
    """`capacities` pairs values with labels, the governing one first. Those off the scale are not drawn."""
    sheet = Sheet()
    labels = [wrapped(row.label, LABEL_ROOM) for row in rows]
    heights = [
        (len(lines) + bool(row.note)) * LINE_HEIGHT + _ROW_PADDING
        for row, lines in zip(rows, labels, strict=True)
    ]
    plot = Plot(sheet, Box(LABEL_ROOM + 12, 0, WIDTH - 10, 0), across, scales.linear(0, 1))
    line_tops = _write_capacity_labels(plot, capacities)
    y = sheet.bottom + 5
    plot.box = plot.box._replace(top=y, bottom=y + sum(heights))
    plot.draw_horizontal_axis(grid=True)
    write_axis_title(sheet, title, (plot.box.left + plot.box.right) / 2)
    for index, top in line_tops.items():
        x = plot.x([capacities[index][0]] * 2)
        sheet.draw(capacity_pen(index), x, [top, plot.box.bottom])

    for row, lines, height in zip(rows, labels, heights, strict=True):
        if row.highlighted:
            sheet.shade(_HIGHLIGHT, Box(0, y, plot.box.right, y + height))
        middle = y + height / 2
        sheet.write_lines(lines, LABEL_ROOM + 2, middle - bool(row.note) * LINE_HEIGHT / 2, "right")
        if row.note:
            note_y = middle + len(lines) * LINE_HEIGHT / 2
            sheet.write(shortened(row.note, LABEL_ROOM), LABEL_ROOM + 2, note_y, "right", MUTED)
        draw_estimate(plot, row, middle)
        y += height
    return sheet


def _write_capacity_labels(plot: Plot, capacities: Sequence[tuple[float, str]]) -> dict[int, float]:
    """A staircase, the largest on top, so that no label crosses a line. Returns where each line starts."""
    tops = {}
    for index, (value, label) in sorted(enumerate(capacities), key=lambda entry: -entry[1][0]):
        if plot.across.holds(value):
            tops[index] = plot.sheet.bottom + 2
            right = float(plot.x(value)) - 5
            lines = wrapped(label, right, 3)
            middle = tops[index] + len(lines) * LINE_HEIGHT / 2
            plot.sheet.write_lines(lines, right, middle, "right", capacity_pen(index).colour)
    return tops


def draw_estimate(plot: Plot, row: Row, y: float, pen: Pen = LIMITS) -> None:
    """What runs off the scale ends in an arrowhead."""
    sheet, across = plot.sheet, plot.across
    if row.value is None:
        sheet.write(row.absent, plot.box.left + 4, y, colour=MUTED)
        return
    lower = row.value if row.lower is None else row.lower
    upper = row.value if row.upper is None else row.upper
    start, centre, end = plot.x([lower, row.value, upper]).clip(plot.box.left, plot.box.right)
    gap = row.mark.size / 2 * row.mark.hollow
    x = separated([min(start, centre - gap), centre + gap], [centre - gap, max(end, centre + gap)])
    sheet.draw(pen, x, [y] * len(x))
    if lower < across.low:
        sheet.draw(Mark("<", BLUE, 6), plot.box.left, y)
    if upper > across.high:
        sheet.draw(Mark(">", BLUE, 6), plot.box.right, y)
    if across.holds(row.value):
        sheet.draw(row.mark, centre, y)
