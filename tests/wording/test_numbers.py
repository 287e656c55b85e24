import pytest

from floodbook.wording import numbers


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (numbers.estimate, 33_285.2, "33,300"),
        (numbers.estimate, 999.6, "1,000"),
        (numbers.estimate, 9.996, "10.0"),
        (numbers.estimate, 0.0012345, "0.00123"),
        (numbers.estimate, -11.107, "\N{MINUS SIGN}11.1"),
        (numbers.exact, 1_199_672.0, "1,199,672"),
        (numbers.estimate, 3.66e34, "3.66e+34"),
        (numbers.exact, 1e20, "1e+20"),
        (numbers.exact, 0.1 + 0.2, "0.3"),
        (numbers.fixed, -0.0001, "0.000"),
        (numbers.percent, 0.0, "under 1%"),
        (numbers.percent, 0.996, "over 99%"),
        (numbers.chance, 0.00914, "0.91%"),
        (numbers.chance, 0.0, "under 0.01%"),
        (numbers.odds, 109.3, "1 in 110"),
        (numbers.odds, 2.0, "1 in 2"),
        (numbers.odds, 1e9, "rarer than 1 in 10,000"),
        (numbers.odds, None, "rarer than 1 in 10,000"),
        (numbers.change, 0.2, "+20%"),
        (numbers.change, -1e-7, "0.0%"),
        (numbers.p_is, 0.0, "p < 0.001"),
        (numbers.p_is, 0.0348, "p = 0.035"),
        (numbers.year_list, [1953, 1950, 1951, 1952, 1960], "1950\N{EN DASH}1953 and 1960"),
        (numbers.year_list, range(1, 24, 2), "1, 3, 5, 7, 9, 11, 13, 15 and 4 more"),
    ],
)
def test_writing(write, value, text):
    assert write(value) == text


@pytest.mark.parametrize(("assurance", "text"), [(0.897, "89%"), (0.9, "90%"), (0.657, "65%"), (0.29, "29%")])
def test_an_assurance_is_never_rounded_up_into_a_better_verdict(assurance, text):
    assert numbers.assurance(assurance) == text
