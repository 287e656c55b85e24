"""A grid of small plots that share their axes."""

from collections.abc import Sequence

from floodbook.report.figures.lettering import shortened, wrapped
from floodbook.report.figures.plot import Plot, ticks_width, write_axis_title
from floodbook.report.figures.scales import Scale
from floodbook.report.figures.sheet import Box, Sheet
from floodbook.report.figures.style import LINE_HEIGHT, MUTED, WIDTH

_GUTTER = 28.0
_HEIGHT = 135.0


def draw_panels(names: Sequence[str], across: Scale, up: Scale, titles: tuple[str, str]) -> list[Plot]:
    """A plot for each name, two to a row. `titles` are those of `across` and `up`."""
    sheet = Sheet()
    sheet.write(shortened(titles[1], WIDTH), 0, LINE_HEIGHT / 2, colour=MUTED)
    columns, left = min(2, len(names)), ticks_width(up)
    width = (WIDTH - left - _GUTTER / 2 - (columns - 1) * _GUTTER) / columns
    plots = []
    for start in range(0, len(names), columns):
        headings = [wrapped(name, width) for name in names[start : start + columns]]
        top = sheet.bottom + 12 + max(map(len, headings)) * LINE_HEIGHT
        for column, lines in enumerate(headings):
            x = left + column * (width + _GUTTER)
            plot = Plot(sheet, Box(x, top, x + width, top + _HEIGHT), across, up)
            sheet.write_lines(lines, x, top - 4 - len(lines) * LINE_HEIGHT / 2)
            plot.draw_vertical_axis(labelled=column == 0)
            plot.draw_horizontal_axis(overhang=_GUTTER / 2 - 1)
            plots.append(plot)
    write_axis_title(sheet, titles[0], (left + WIDTH) / 2)
    return plots
