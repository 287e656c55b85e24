"""A covariate's values, which may be years."""

from floodbook.wording import numbers

_FIGURES = 4


def plain(value: float) -> str:
    """Four figures at most, with no comma in what could be a year: "2016", "105.6", "12,350"."""
    text = numbers.exact(float(f"{value:.{_FIGURES}g}"))
    return text.replace(",", "") if abs(value) < 10**_FIGURES else text
