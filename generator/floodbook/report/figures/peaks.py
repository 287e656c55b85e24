"""Peaks and flood intervals, drawn alike against the year and against the return period."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from floodbook.assessment.result.evidence import FloodInterval, History, PerceptionThreshold
from floodbook.assessment.result.summary import RecordPeak
from floodbook.report.figures.plot import Plot
from floodbook.report.figures.sheet import separated
from floodbook.report.figures.style import GREEN, INK, MUTED, PEAK, PURPLE, Mark, Pen
from floodbook.report.figures.words import Words

_MARKS = {
    "gauged": PEAK,
    "historic": Mark("s", PURPLE, 5.5),
    "low_outlier": Mark("o", MUTED, 4.6, hollow=True),
    "interval": Mark("s", PURPLE, 5.5, hollow=True),
    "excluded": Mark("x", INK, 7),
    "unused": Mark("+", GREEN, 8),
}
_BELOW_AXIS = Mark("v", MUTED, 5, hollow=True)
# With more peaks than this, full-sized dots merge.
_CROWDED = 80


def draw_peaks(plot: Plot, placed: Sequence[tuple[float, RecordPeak]], words: Words) -> None:
    """`placed` pairs each peak with its value on the horizontal scale."""
    for use, mark in _MARKS.items():
        points = [(x, peak.value) for x, peak in placed if peak.use == use and peak.value >= plot.up.low]
        if points:
            sized = replace(mark, size=0.8 * mark.size) if len(points) > _CROWDED else mark
            plot.marks(sized, *zip(*points, strict=True))
            plot.sheet.explain(sized, words(f"{use}_peak"))
    if below := [(x, peak.value) for x, peak in placed if peak.value < plot.up.low]:
        plot.marks(_BELOW_AXIS, *zip(*below, strict=True))
        plot.sheet.explain(
            _BELOW_AXIS, words("below_axis" if any(value for _, value in below) else "no_flow")
        )


def draw_intervals(plot: Plot, placed: Sequence[tuple[float, FloodInterval]], words: Words) -> None:
    """A range with no upper end runs to an arrowhead at the top of the plot."""
    if not placed:
        return
    across = [x for x, _ in placed]
    lower = [interval.lower for _, interval in placed]
    upper = [plot.up.high if interval.upper is None else interval.upper for _, interval in placed]
    plot.line(Pen(PURPLE, 1.8), separated(across, across), separated(lower, upper))
    capped = [
        (x, end) for x, interval in placed for end in (interval.lower, interval.upper) if end is not None
    ]
    plot.marks(Mark("_", PURPLE, 7), *zip(*capped, strict=True))
    if unbounded := [x for x, interval in placed if interval.upper is None]:
        plot.marks(Mark("^", PURPLE, 5), unbounded, plot.up.high)
    plot.sheet.explain(Mark("|", PURPLE, 12), words("interval"))


def interval_ends(intervals: Sequence[FloodInterval]) -> list[float]:
    return [interval.upper or interval.lower for interval in intervals]


def thresholds_in_force(history: History | None) -> list[PerceptionThreshold]:
    """The thresholds above zero, cut back where a later entry overrides them."""
    entries = history.thresholds if history else ()
    pieces = []
    for start, stop in pairwise(sorted({year for span in entries for year in (span.start, span.end + 1)})):
        covering = [span for span in entries if span.start <= start <= span.end]
        if covering and covering[-1].lower:
            pieces.append(PerceptionThreshold(start=start, end=stop - 1, lower=covering[-1].lower))
    return pieces
