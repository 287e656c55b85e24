"""Which unit a record is in, when the file, the station and the project each may name one."""

import pytest
from tests.records.typed_rows import problems, reduced

from floodbook.records.units import convert, names_volume, parse_unit

ROWS = [(1990, 1.5), (1991, 2)]
CFS = parse_unit("cfs")


@pytest.mark.parametrize(
    ("in_file", "own", "default", "label", "first"),
    [
        ({"unit": CFS}, None, "m3/s", "cfs", 1.5),
        ({"unit": CFS}, "cusecs", None, "cusecs", 1.5),
        ({"unit": parse_unit("cusecs")}, "cfs", None, "cusecs", 1.5),
        ({}, "cfs", "m3/s", "cfs", 1.5),
        ({}, None, "m3/s", "m3/s", 1.5),
        ({"foreign_unit": True}, None, "m3/s", None, 1.5),
        ({"foreign_unit": True}, "L/s", "m3/s", "L/s", 1.5),
        ({"multiple": 1e5}, "cusecs", None, "cusecs", 150_000),
        ({"multiple": 1e5}, "lakh cusecs", None, "cusecs", 150_000),
    ],
)
def test_the_unit_that_applies(in_file, own, default, label, first):
    record = reduced(ROWS, {"unit": own}, {"unit": default}, **in_file)
    notes = " ".join(record.reading.notes)
    assert (record.unit_label, record.peaks[0].value) == (label, first)
    assert ("project's default" in notes) == (not in_file and not own)
    assert ("multiplied" in notes, record.reading.other_unit is not None) == (first != 1.5,) * 2


@pytest.mark.parametrize("own", [None, "1000 cfs"])
def test_a_multiple_needs_a_unit_that_agrees_with_it(own):
    assert "multiples of 100,000" in problems(ROWS, {"unit": own}, multiple=1e5)[0]


def test_a_list_of_floods_is_rescaled_with_its_threshold():
    events = reduced(ROWS, {"unit": "1000 cfs"}, events=True, threshold=1.2).events
    assert (events.threshold, [flood.value for flood in events.peaks]) == (1200, [1500, 2000])


def test_multiples_on_both_sides_of_a_conversion():
    assert convert(250, "1000 cfs", "lakh cusecs") == 2.5


@pytest.mark.parametrize("text", ["m3 s\N{MINUS SIGN}1", "m3 s\N{EN DASH}1", "m3_s"])
def test_typeset_units(text):
    assert parse_unit(text).name == "m3/s"


def test_a_volume_is_no_discharge():
    assert [names_volume(text) for text in ("MCM", "ML", "ML/day", "m3 s-1", "metres")] == [True] * 2 + [
        False
    ] * 3
