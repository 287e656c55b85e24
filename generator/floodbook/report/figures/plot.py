"""A pair of axes on a sheet, which keeps track of its ink so that labels can find clear ground."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from floodbook.report.figures.lettering import shortened, text_width
from floodbook.report.figures.scales import Scale
from floodbook.report.figures.sheet import Align, Box, Sheet, separated
from floodbook.report.figures.style import AXIS, GRID, LINE_HEIGHT, MUTED, WIDTH, Mark, Pen, Tint
from floodbook.statistics.arrays import Floats

Spot = tuple[float, float, Align]

TICK_GAP = 6.0
_TICK_LENGTH = 4.0
_BELOW_TITLE = 28.0
# Lines are remembered as points this far apart, which is less than any label's height.
_INK_STEP = 5.0
_SHARE_LEFT_OF_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}


def ticks_width(scale: Scale) -> float:
    """The margin that a vertical axis needs."""
    return max((text_width(lines[0]) for _, lines in scale.ticks), default=0) + TICK_GAP + 1


class Plot:
    """Methods take values on the scales, except that a Spot is in points on the sheet."""

    def __init__(self, sheet: Sheet, box: Box, across: Scale, up: Scale) -> None:
        self.sheet, self.box, self.across, self.up = sheet, box, across, up
        self._ink: list[Floats] = [np.empty((0, 2))]
        self._labels: list[Box] = []
        # For a plot with a sheet to itself: its axes' titles, and how many of the sheet's items they take.
        self.titles: tuple[str, str] | None = None
        self.axis_items = 0
        sheet.plots.append(self)

    @classmethod
    def titled(
        cls, across: Scale, up: Scale, titles: tuple[str, str], height: float, right_margin: float = 26
    ) -> "Plot":
        """A plot with a sheet to itself. `titles` are those of `across` and `up`."""
        box = Box(ticks_width(up), _BELOW_TITLE, WIDTH - right_margin, _BELOW_TITLE + height)
        plot = cls(Sheet(), box, across, up)
        plot.sheet.write(shortened(titles[1], WIDTH), 0, LINE_HEIGHT / 2, colour=MUTED)
        plot.draw_vertical_axis()
        plot.draw_horizontal_axis()
        write_axis_title(plot.sheet, titles[0], (box.left + box.right) / 2)
        plot.titles, plot.axis_items = titles, len(plot.sheet.items)
        return plot

    def x(self, values: ArrayLike) -> Floats:
        return self.box.left + self.across.share(values) * (self.box.right - self.box.left)

    def y(self, values: ArrayLike) -> Floats:
        return self.box.bottom - self.up.share(values) * (self.box.bottom - self.box.top)

    def draw_vertical_axis(self, labelled: bool = True) -> None:
        heights: list[float] = []
        for value, lines in self.up.ticks:
            y = float(self.y(value))
            if all(abs(y - other) > LINE_HEIGHT for other in heights):
                heights.append(y)
                if labelled:
                    self.sheet.write(lines[0], self.box.left - TICK_GAP, y, "right", MUTED)
        ends = separated(np.full(len(heights), self.box.left), self.box.right)
        self.sheet.draw(GRID, ends, separated(heights, heights))

    def draw_horizontal_axis(self, grid: bool = False, overhang: float = WIDTH) -> None:
        """A label reaches at most `overhang` past either end."""
        left, top, right, bottom = self.box
        placed: dict[float, float] = {}
        for value, lines in self.across.ticks:
            x, half = float(self.x(value)), max(map(text_width, lines)) / 2
            clear = all(
                abs(x - other) > half + other_half + 1.5 * TICK_GAP for other, other_half in placed.items()
            )
            if (
                clear
                and max(0, left - overhang) + half <= x <= min(self.sheet.width, right + overhang) - half
            ):
                placed[x] = half
                middle = bottom + TICK_GAP + len(lines) * LINE_HEIGHT / 2
                self.sheet.write_lines(list(lines), x, middle, "center", MUTED)
        ticks = separated(list(placed), list(placed))
        if grid:
            self.sheet.draw(GRID, ticks, separated(np.full(len(placed), top), bottom))
        tick_ends = separated(np.full(len(placed), bottom), bottom + _TICK_LENGTH)
        self.sheet.draw(AXIS, [*ticks, left, right], [*tick_ends, bottom, bottom])

    def line(self, pen: Pen, across: ArrayLike, up: ArrayLike) -> None:
        """NaN breaks the line."""
        x, y = np.broadcast_arrays(self.x(across), self.y(up))
        self.sheet.draw(pen, x, y, self.box)
        points = np.column_stack([x, y])
        starts, steps = points[:-1], np.diff(points, axis=0)
        counts = np.ceil(np.nan_to_num(np.hypot(*steps.T)) / _INK_STEP).astype(int)
        segment = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(counts.sum()) - (counts.cumsum() - counts)[segment]) / counts[segment]
        self._ink += [points, starts[segment] + steps[segment] * along[:, None]]

    def level(self, pen: Pen, value: float) -> None:
        self.line(pen, [self.across.low, self.across.high], value)

    def upright(self, pen: Pen, value: float) -> None:
        self.line(pen, value, [self.up.low, self.up.high])

    def marks(self, mark: Mark, across: ArrayLike, up: ArrayLike) -> None:
        """A value beyond the vertical scale is marked at its edge."""
        x, y = np.broadcast_arrays(self.x(across), self.y(np.clip(up, self.up.low, self.up.high)))
        self.sheet.draw(mark, x, y)
        self._ink += [np.column_stack([x, y + edge]) for edge in (-mark.size / 2, mark.size / 2)]

    def band(self, tint: Tint, across: Sequence[float], lower: ArrayLike, upper: ArrayLike) -> None:
        x, lower_edge, upper_edge = np.broadcast_arrays(self.x(across), self.y(lower), self.y(upper))
        self.sheet.draw(tint, [*x, *x[::-1]], [*lower_edge, *upper_edge[::-1]], self.box)

    def label(self, text: str, spots: Iterable[Spot], colour: str) -> bool:
        """Writes the text at the first spot where it touches nothing. False if there is none."""
        ink_x, ink_y = np.concatenate(self._ink).T
        width = text_width(text)
        for x, y, align in spots:
            left = x - width * _SHARE_LEFT_OF_ANCHOR[align]
            box = Box(left - 3, y - LINE_HEIGHT / 2, left + width + 3, y + LINE_HEIGHT / 2)
            inside = self.box.left <= box.left and box.right <= self.box.right
            if not (inside and self.box.top <= y and box.bottom <= self.box.bottom):
                continue
            inked = (box.left < ink_x) & (ink_x < box.right) & (box.top < ink_y) & (ink_y < box.bottom)
            if not inked.any() and not any(_overlap(box, other) for other in self._labels):
                self._labels.append(box)
                self.sheet.write(text, x, y, align, colour)
                return True
        return False

    def label_or_explain(self, text: str, spots: Iterable[Spot], symbol: Pen | Mark) -> None:
        if not self.label(text, spots, symbol.colour):
            self.sheet.explain(symbol, text)

    def along_level(self, value: float) -> list[Spot]:
        """Spots just above a level line, then just below it."""
        y, left, right = float(self.y(value)), self.box.left + 4, self.box.right - 4
        places: list[tuple[float, Align]] = [(left, "left"), (right, "right")]
        places += [(x, "left") for x in np.arange(left + 15, right, 15)]
        return [(x, y + side * (LINE_HEIGHT / 2 + 1), align) for side in (-1, 1) for x, align in places]

    def along_upright(self, value: float) -> list[Spot]:
        """Spots on either side of an upright line, from its foot up."""
        x = float(self.x(value))
        heights = np.arange(self.box.bottom - 11, self.box.top, -8)
        sides: list[tuple[float, Align]] = [(x + 5, "left"), (x - 5, "right")]
        return [(beside, y, align) for y in heights for beside, align in sides]

    def around(self, across: float, up: float, gap: float = 8) -> list[Spot]:
        """Spots that touch a point."""
        x, y, rise = float(self.x(across)), float(self.y(up)), gap + LINE_HEIGHT / 4
        return [
            (x - gap / 2, y - rise, "right"),
            (x + gap / 2, y + rise, "left"),
            (x + gap, y, "left"),
            (x - gap, y, "right"),
            (x, y - rise - 2, "center"),
            (x, y + rise + 2, "center"),
            (x + gap / 2, y - rise, "left"),
            (x - gap / 2, y + rise, "right"),
        ]


def write_axis_title(sheet: Sheet, title: str, centre: float) -> None:
    """Beneath all that the sheet holds, and as near `centre` as its edges allow."""
    title = shortened(title, WIDTH)
    half = text_width(title) / 2
    sheet.write(title, min(max(centre, half), WIDTH - half), sheet.bottom + 11, "center", MUTED)


def _overlap(one: Box, other: Box) -> bool:
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )
