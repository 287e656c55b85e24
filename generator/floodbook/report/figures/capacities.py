"""Capacities as labelled lines across a plot of discharges."""

from collections.abc import Sequence

from floodbook.assessment.result.summary import CapacityAssessment
from floodbook.report.figures.plot import Plot
from floodbook.report.figures.scales import Scale
from floodbook.report.figures.sheet import LEGEND_ROOM, Sheet
from floodbook.report.figures.style import LINE_HEIGHT, VERMILION, Mark, capacity_pen
from floodbook.report.figures.words import Words, capacity_size


def draw_capacities(plot: Plot, capacities: Sequence[CapacityAssessment], words: Words) -> None:
    """Call this last: a label goes beside its line where the plot has room, and otherwise in the legend."""
    shown = {index: capacity for index, capacity in enumerate(capacities) if plot.up.holds(capacity.value)}
    for index, capacity in shown.items():
        plot.level(capacity_pen(index), capacity.value)
    heights = {index: float(plot.y(capacity.value)) for index, capacity in shown.items()}
    for index, capacity in shown.items():
        others = [y for other, y in heights.items() if other != index]
        spots = [
            spot
            for spot in plot.along_level(capacity.value)
            if _unmistakable(spot[1], heights[index], others)
        ]
        pen, text = capacity_pen(index), words.capacity("capacity", capacity, LEGEND_ROOM)
        if not plot.label(text, spots, pen.colour):
            plot.label(capacity_size(capacity), spots, pen.colour)
            plot.sheet.explain(pen, text)
    explain_off_chart(plot.sheet, capacities, plot.up, words)


def explain_off_chart(
    sheet: Sheet, capacities: Sequence[CapacityAssessment], scale: Scale, words: Words
) -> None:
    for capacity in capacities:
        if not scale.holds(capacity.value):
            side, shape = ("above", "^") if capacity.value > scale.high else ("below", "v")
            sheet.explain(
                Mark(shape, VERMILION, 7), words.capacity(f"capacity_{side}", capacity, LEGEND_ROOM)
            )


def _unmistakable(label: float, line: float, others: list[float]) -> bool:
    """Whether no other line lies close on the label's side of its own, all being heights on the sheet."""
    side = 1 if label > line else -1
    return not any(0 <= side * (other - line) < 2 * LINE_HEIGHT for other in others)
