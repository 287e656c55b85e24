"""A Matplotlib figure that is drawn on in points from its top left corner, and grows to hold its legend.

It has no Axes: their ticks and text layout take most of an ordinary figure's time, and the layout would
depend on the fonts installed.
"""

import io
from contextlib import AbstractContextManager
from typing import Literal, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from floodbook.report.figures.lettering import boxed_where_missing, printable, text_width, wrapped
from floodbook.report.figures.style import FONT_SIZE, INK, LINE_HEIGHT, WIDTH, Mark, Pen, Symbol, Tint
from floodbook.statistics.arrays import Floats

Align = Literal["left", "center", "right"]

_POINTS_PER_INCH = 72
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "floodbook",
    "font.size": FONT_SIZE,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "Roboto", "DejaVu Sans"],
    "path.simplify": False,
    "path.snap": False,
    "lines.scale_dashes": False,
    "lines.solid_capstyle": "butt",
}
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# Inside an <img>, the query is on the image's own width: type sized for a phone is too large on a desk.
_SMALLER_TYPE = "font-size: 11.4px"
_SMALLER_TYPE_WHEN_WIDE = f"@media (min-width: 500px) {{text {{{_SMALLER_TYPE} !important}}}}"
# From the middle of a digit down to its baseline.
_BASELINE_DROP = 0.33 * FONT_SIZE
_SWATCH_WIDTH = 24.0
_LEGEND_INDENT = _SWATCH_WIDTH + 7
LEGEND_ROOM = WIDTH - _LEGEND_INDENT - 4


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def house_style() -> AbstractContextManager[None]:
    """Sheets are drawn inside this, which sets aside the user's own Matplotlib settings."""
    return matplotlib.style.context(["default", _SETTINGS])


def for_print(svg: bytes) -> str:
    """A figure for Typst, which knows no media queries, and loses a whole label to one missing character."""
    return boxed_where_missing(svg.decode()).replace(
        f'style="font-size: {FONT_SIZE}px', f'style="{_SMALLER_TYPE}'
    )


def separated(*columns: ArrayLike) -> Floats:
    """One coordinate of many separate strokes, so that a single artist draws them all."""
    return np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, (*columns, np.nan)))).ravel()


class _Lettering(Text):
    """Literal text that the viewer aligns, which spares Matplotlib's font search, layout and mathtext."""

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        context.set_foreground(self.get_color())
        x, y = self.get_unitless_position()
        renderer.draw_text(context, x, y, self.get_text(), self.get_fontproperties(), 0, mtext=self)


class Sheet:
    """What is drawn later lies on top. `bottom` is how far down the sheet is in use."""

    def __init__(self) -> None:
        self.bottom = 0.0
        self._figure = Figure(frameon=False)
        self._from_top = Affine2D()
        self._legend: dict[tuple[Symbol, str], None] = {}

    def draw(self, symbol: Symbol, x: ArrayLike, y: ArrayLike, clip: Box | None = None) -> None:
        """A line through the points, the area inside them, or a mark on each."""
        artist = _artist(symbol, np.round(np.atleast_1d(x), 1), np.round(np.atleast_1d(y), 1))
        if clip:
            artist.set_clip_box(TransformedBbox(Bbox.from_extents(*clip), self._from_top))
        self._add(artist)

    def shade(self, tint: Tint, box: Box) -> None:
        self.draw(
            tint, [box.left, box.right, box.right, box.left], [box.top, box.top, box.bottom, box.bottom]
        )

    def write(self, text: str, x: float, y: float, align: Align = "left", colour: str = INK) -> None:
        """One line, with its middle at `y`."""
        baseline = round(y + _BASELINE_DROP, 1)
        self._add(_Lettering(round(x, 1), baseline, printable(text), color=colour, horizontalalignment=align))
        self.bottom = max(self.bottom, y + LINE_HEIGHT / 2)

    def write_lines(
        self, lines: list[str], x: float, y: float, align: Align = "left", colour: str = INK
    ) -> None:
        """Several lines, centred on `y`."""
        for index, line in enumerate(lines):
            self.write(line, x, y + (index - (len(lines) - 1) / 2) * LINE_HEIGHT, align, colour)

    def explain(self, symbol: Symbol, text: str) -> None:
        """Adds an entry to the legend, once."""
        self._legend[symbol, text] = None

    def svg(self) -> bytes:
        self._draw_legend()
        height = float(np.ceil(self.bottom + 3))
        self._from_top.scale(1, -1).translate(0, height)
        self._figure.set_size_inches(WIDTH / _POINTS_PER_INCH, height / _POINTS_PER_INCH)
        output = io.StringIO()
        FigureCanvasSVG(self._figure).print_svg(output, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
        document = output.getvalue()
        return (
            document[document.index("<svg") :]
            .replace("</style>", f"{_SMALLER_TYPE_WHEN_WIDE}</style>")
            .encode()
        )

    def _add(self, artist: Artist) -> None:
        artist.set_transform(self._from_top)
        artist.set_zorder(0)
        self._figure.add_artist(artist)

    def _draw_legend(self) -> None:
        """Short entries stand two to a row, and long ones beneath them."""
        column_room = WIDTH / 2 - _LEGEND_INDENT - 4
        short = [entry for entry in self._legend if text_width(entry[1]) <= column_room]
        rows = [short[index : index + 2] for index in range(0, len(short), 2)]
        rows += [[entry] for entry in self._legend if entry not in short]
        self.bottom += 7 * bool(rows)
        for row in rows:
            y = self.bottom + 2 + LINE_HEIGHT / 2
            for column, (symbol, text) in enumerate(row):
                left = 2 + column * WIDTH / 2
                self._draw_swatch(symbol, left, y)
                for index, line in enumerate(wrapped(text, LEGEND_ROOM)):
                    self.write(line, left + _LEGEND_INDENT, y + index * LINE_HEIGHT)

    def _draw_swatch(self, symbol: Symbol, left: float, y: float) -> None:
        if isinstance(symbol, Tint):
            self.shade(symbol, Box(left, y - 6, left + _SWATCH_WIDTH, y + 6))
        elif isinstance(symbol, Pen):
            self.draw(symbol, [left, left + _SWATCH_WIDTH], [y, y])
        else:
            self.draw(symbol, left + _SWATCH_WIDTH / 2, y)


def _artist(symbol: Symbol, x: Floats, y: Floats) -> Artist:
    match symbol:
        case Tint():
            return Polygon(
                np.column_stack([x, y]), facecolor=symbol.colour, alpha=symbol.opacity, linewidth=0
            )
        case Pen():
            dashes = (0, symbol.dashes) if symbol.dashes else None
            return Line2D(
                x, y, color=symbol.colour, linewidth=symbol.width, linestyle=dashes, alpha=symbol.opacity
            )
        case Mark(shape="o", hollow=False):
            # Round-ended strokes of no length are dots, in a quarter of the bytes that markers take.
            x, y = separated(x, x + 0.01), separated(y, y)
            return Line2D(x, y, color=symbol.colour, linewidth=symbol.size, solid_capstyle="round")
        case Mark():
            return Line2D(
                x,
                y,
                linestyle="none",
                marker=symbol.shape,
                markersize=symbol.size,
                markeredgewidth=1.3,
                color=symbol.colour,
                markerfacecolor="none" if symbol.hollow else symbol.colour,
            )
