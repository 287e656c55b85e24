"""A finished figure, as shapes and labels in points from its top left corner."""

from typing import Literal, NamedTuple

from floodbook.report.figures.style import Symbol
from floodbook.statistics.arrays import Floats

Align = Literal["left", "center", "right"]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Shape(NamedTuple):
    """A line through the points, the area inside them, or a mark on each. NaN breaks a line."""

    symbol: Symbol
    x: Floats
    y: Floats
    clip: Box | None


class Label(NamedTuple):
    """One line of literal text."""

    text: str
    x: float
    baseline: float
    align: Align
    colour: str


class Drawing(NamedTuple):
    """Later items lie on top."""

    items: tuple[Shape | Label, ...]
    width: float
    height: float
