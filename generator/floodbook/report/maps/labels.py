"""Names beside the points of a map with few stations."""

from collections.abc import Sequence
from dataclasses import dataclass

from floodbook.report.figures.lettering import clipped

MOST_LABELS = 8
LONGEST_NAME = 24
# In SVG units, for the map's 10-unit type.
_LETTER_WIDTH = 6.5
_HALF_HEIGHT = 6
_OFFSET = 13


@dataclass(frozen=True)
class Label:
    """Text centred on (x, y)."""

    text: str
    x: float
    y: float

    def overlaps(self, other: "Label") -> bool:
        reach = _LETTER_WIDTH * (len(self.text) + len(other.text)) / 2
        return abs(self.x - other.x) < reach and abs(self.y - other.y) < 2 * _HALF_HEIGHT


def place_labels(points: Sequence[tuple[float, float, str]], width: int) -> list[Label]:
    """Each name above its point or else below it. One that would cover a point or a name is left out."""
    if len(points) > MOST_LABELS:
        return []
    markers = [Label("oo", x, y) for x, y, _ in points]
    labels: list[Label] = []
    for x, y, name in points:
        text = clipped(name, LONGEST_NAME)
        half = _LETTER_WIDTH * len(text) / 2
        middle = round(min(max(x, half), width - half), 1)
        choices = (Label(text, middle, round(y + offset, 1)) for offset in (-_OFFSET, _OFFSET))
        labels += [each for each in choices if not any(map(each.overlaps, markers + labels))][:1]
    return labels
