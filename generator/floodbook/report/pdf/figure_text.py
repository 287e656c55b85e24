"""Makes a figure's text safe to print.

Typst's reader of SVG cannot shape a label that mixes fonts, and loses all of one to a missing character.
So a label that needs a project's font is set by Typst itself, and put back as outlines.
"""

import html
import re
from collections.abc import Callable, Collection

from floodbook.report.figures.lettering import is_built_in

Outline = Callable[[str, float, str], bytes]

_TEXT = re.compile(
    r'<text style="font-size: (?P<size>[\d.]+)px; text-anchor: (?P<anchor>\w+); fill: (?P<colour>#\w+)" '
    r'x="(?P<x>[^"]+)" y="(?P<y>[^"]+)">(?P<text>[^<]*)</text>'
)
_SHARE_LEFT = {"start": 0.0, "middle": 0.5, "end": 1.0}
# In ems, from the top of the page that `figure-label` in pdf/style.typ makes down to its baseline.
_BASELINE = 2


def printable_figure(svg: bytes, covered: Collection[str], outline: Outline) -> str:
    """`covered` holds the characters that the project's fonts print."""

    def printed(label: re.Match[str]) -> str:
        text = label["text"]
        if not any(character in covered for character in text):
            boxed = "".join(character if is_built_in(character) else "\N{WHITE SQUARE}" for character in text)
            return label[0].replace(f">{text}<", f">{boxed}<")
        size = float(label["size"])
        drawing = outline(html.unescape(text), size, label["colour"]).decode()
        head, _, body = drawing.removesuffix("\n").removesuffix("</svg>").partition(">")
        width = float(head.partition('viewBox="')[2].split()[2])
        x, y = float(label["x"]) - width * _SHARE_LEFT[label["anchor"]], float(label["y"]) - _BASELINE * size
        return f'<g xmlns:xlink="http://www.w3.org/1999/xlink" transform="translate({x:g} {y:g})">{body}</g>'

    return svg.decode() if svg.isascii() else _TEXT.sub(printed, svg.decode())
