"""What the rise and fall of a series say about its annual maxima: one flood in two years, or one in a gap."""

from collections.abc import Iterable, Iterator
from statistics import median

from floodbook.records.peaks.series import DailySeries

# As in the Flood Estimation Handbook, two peaks are two floods if the flow between falls below this share.
TROUGH = 2 / 3
# Peaks up to this many days apart are one flood whatever lies between, and a longer gap may hide a flood.
SAME_FLOOD_DAYS = 3
# A peak further than this from the turn of the year belongs to its own year, however slow the river.
NEAR_THE_TURN_DAYS = 30


def separate_days(series: DailySeries, peak: int, away: Iterable[int]) -> Iterator[int]:
    """Of the positions that lead `away` from a peak day by day, those that belong to another flood."""
    trough, previous = series.flow[peak], peak
    for at in away:
        if abs(series.number[at] - series.number[previous]) > SAME_FLOOD_DAYS + 1:
            trough = -1.0
        trough, previous = min(trough, series.flow[at]), at
        if (
            trough < TROUGH * series.flow[at]
            and abs(series.number[at] - series.number[peak]) > SAME_FLOOD_DAYS
        ):
            yield at


def own_flood(series: DailySeries, days: list[int], top: int, rival: int) -> int | None:
    """A year's largest flood apart from that of `rival`, the larger peak of the year before or after.

    `days` are the year's positions, and `top` its largest. Returns None if the year has no other flood.
    """
    turn, step = (days[0], 1) if rival < top else (days[-1], -1)
    flows = series.flow[days[0] : days[-1] + 1]
    if abs(series.number[top] - series.number[turn]) > NEAR_THE_TURN_DAYS or min(flows) >= TROUGH * max(
        flows
    ):
        return top
    away = range(rival + step, days[-1] + 1 if step > 0 else days[0] - 1, step)
    separate = [at for at in separate_days(series, rival, away) if days[0] <= at <= days[-1]]
    if top in separate:
        return top
    return max(separate, key=series.flow.__getitem__, default=None)


def quietest_month(series: DailySeries) -> int:
    """The month whose first day is the best turn of the year: that with the lowest floods on either side."""
    highest = dict.fromkeys(range(1, 13), 0.0)
    for day, flow in zip(series.days, series.flow, strict=True):
        highest[day.month] = max(highest[day.month], flow)
    return min(highest, key=lambda m: sum(highest[(m + step - 1) % 12 + 1] for step in (-2, -1, -1, 0, 0, 1)))


def floods_at_gaps(series: DailySeries, maxima: list[float]) -> Iterator[int]:
    """The positions at which the record breaks off, or resumes, above the median annual peak.

    A long gap counts if the flow rises towards it, and a short one if it is that high on both sides.
    """
    flow, number, high = series.flow, series.number, median(maxima)
    for before in range(1, len(flow) - 2):
        if missing := number[before + 1] - number[before] - 1:
            sides = ((before, before - 1), (before + 1, before + 2))
            crests = [at for at, outer in sides if flow[at] > high and flow[at] > flow[outer]]
            if len(crests) > (missing < SAME_FLOOD_DAYS):
                yield max(crests, key=flow.__getitem__)
