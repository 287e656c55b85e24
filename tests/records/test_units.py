"""Spellings of units, and factors from their definitions."""

import pytest

from floodbook.records.units import convert, parse_unit

SPELLINGS = {
    "m3/s": [
        "m³/s",
        "M3/SEC",
        "m^3/s",
        "m3 s-1",
        "m3s",
        "Cumecs",
        "cms",
        "cubic metres per second",
        "cu.m/s",
    ],
    "cfs": ["CFS", "cusec", "ft^3/s", "ft³/s", "cubic feet per second", "lakh cusecs", "kcfs"],
    "ML/day": ["ML/d", "Ml/day", "megalitres per day", "MLD"],
    "L/s": ["l/s", "lps", "litres per second"],
    None: ["", "m", "m3", "ML", "mm/day", "m3/day", "m/s", "acre-feet", "furlongs"],
}


@pytest.mark.parametrize("unit", SPELLINGS)
def test_spellings(unit):
    names = {text: getattr(parse_unit(text), "name", None) for text in SPELLINGS[unit]}
    assert names == dict.fromkeys(SPELLINGS[unit], unit)


def test_factors():
    assert convert(1, "cusecs", "cumecs") == pytest.approx(0.028316846592, rel=1e-14)
    assert convert(1, "m3/s", "ML/day") == pytest.approx(86.4, rel=1e-14)
    assert convert(1, "m3/s", "L/s") == 1000
    assert convert(11.48, "lakh cusecs", "cfs") == 1_148_000
    assert convert(0.1 + 0.2, "cusecs", "cfs") == 0.1 + 0.2


def test_an_unknown_unit_is_never_converted():
    with pytest.raises(ValueError, match="furlongs"):
        convert(1, "furlongs", "cfs")
