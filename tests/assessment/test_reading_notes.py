"""What the notes made in reading a file do to the findings and the verdict."""

import re

import pytest
from tests.locations import ROOT
from tests.stations import case, finding, gumbel_peaks, station

from floodbook.assessment.assess import assess, screen
from floodbook.records.record import Note

PEAKS = gumbel_peaks()
AMPLE = [{"value": 6000}]
CODES = sorted(
    {
        code
        for path in (ROOT / "generator/floodbook/records").rglob("*.py")
        for code in re.findall(r'Note\(\s*code="(\w+)"', path.read_text("utf-8"))
    }
    | {"flood_across_years"}
)


def noted(code, years=(1991, 1992), values=(300, 400), **settings):
    note = Note(code=code, text="", years=years, quotes=("first", "second"), values=values, remedy="x = 1")
    return station(PEAKS, reading={"coded_notes": [note]}, **settings)


@pytest.mark.parametrize("code", CODES)
def test_every_note_has_its_own_finding(code):
    found = finding(screen(noted(code)), code)
    assert found.advice
    assert not re.search(r"\[\[|\[record\]|x = 1", found.title + found.message)


@pytest.mark.parametrize(
    ("code", "provisional"),
    [
        ("unread_cells", True),
        ("gap_in_flood", True),
        ("rival_values", True),
        ("simulated_record", True),
        ("incomplete_years", False),
        ("flood_across_years", False),
    ],
)
def test_which_notes_forbid_an_unqualified_pass(code, provisional):
    (capacity,) = assess(noted(code, capacities=AMPLE)).capacities
    assert (capacity.verdict, code in capacity.provisional_because) == ("meets", provisional)


def test_a_note_lapses_year_by_year_as_the_analyst_accounts_for_them():
    interval = [{"year": 1991, "lower": 900, "upper": 1500}]
    evidence = finding(screen(noted("unread_cells", intervals=interval)), "unread_cells").evidence
    assert (evidence["years"], evidence["quotes"]) == ([1992], ["second"])
    mended = noted("unread_cells", intervals=interval, excluded=[{"year": 1992, "reason": "A dry year"}])
    assert finding(screen(mended), "unread_cells") is None


@pytest.mark.parametrize("code", ["incomplete_years", "rejected_rows"])
def test_a_case_puts_back_the_large_floods_only(code):
    result = assess(noted(code, values=(300, 2500)))
    expected = assess(station(dict(enumerate(PEAKS, 1951)) | {1992: 2500})).adopted.design_flood.value
    assert finding(result.findings, code).cases == ("with_doubtful_years",)
    assert case(result, "with_doubtful_years").design_flood.value == pytest.approx(expected, rel=0.01)
    assert finding(screen(noted(code)), code).cases == ()
