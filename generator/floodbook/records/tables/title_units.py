"""What the lines above and below a table say about its unit."""

import re
from collections.abc import Iterable

from floodbook.records.sources.limits import LONGEST_HEADING
from floodbook.records.units import Unit, find_multiple, find_unit

# "Design capacity 1,200,000 cusecs" and "1 cumec = 35.3 cusecs" do not give the table's unit.
_ABOUT_SOMETHING_ELSE = re.compile(r"capacity|threshold|convert|multiply|divide|original|\d\W*\w*\s*=")
_QUANTITY = re.compile(
    r"(?<!\bin )(?<![x\u00d7(\[] )(?<![\w.,(\['\u00d7^/*-])\d[\d.,]*\s*(?:lakhs?|lacs?|million)?\s*(\S+)"
)


def unit_in_titles(lines: Iterable[str]) -> tuple[Unit | None, float]:
    """The one unit that the lines name, and any factor that they state without a unit."""
    units, multiple = [], 1.0
    for line in (line[:LONGEST_HEADING].casefold() for line in lines):
        quantities = (match[1] for match in _QUANTITY.finditer(line))
        if _ABOUT_SOMETHING_ELSE.search(line) or any(w[0].isalpha() and find_unit(w)[0] for w in quantities):
            continue
        if unit := find_unit(line)[0]:
            units.append(unit)
        elif re.search(r"\bin (?:lakh|lac|thousand|million|'?000|1,?000)|[x\u00d7] ?1,?000", line):
            multiple = find_multiple(line)
    agreed = bool(units) and all(unit.agrees_with(units[0]) for unit in units)
    return units[0] if agreed else None, multiple
