"""Hosking and Wallis's tests of a group of gauges, as a result holds them."""

from typing import TypedDict

from floodbook.records.neighbourhood import Ratios
from floodbook.statistics.arrays import Floats
from floodbook.statistics.regional.ratios import GaugeRatios


class RegionTests(TypedDict):
    """Those fields of a `Neighbourhood`."""

    average: Ratios
    heterogeneity: tuple[float, ...]
    goodness_of_fit: dict[str, float]


def region_tests(gauges: GaugeRatios) -> RegionTests:
    # Imported here, so that a build with nothing to analyse seldom loads SciPy.
    from floodbook.statistics.regional.homogeneity import homogeneity

    found = homogeneity(gauges)
    return RegionTests(
        average=named_ratios(gauges.average),
        heterogeneity=tuple(found.heterogeneity.tolist()),
        goodness_of_fit=found.goodness_of_fit,
    )


def rough_tests(gauges: GaugeRatios) -> RegionTests:
    """For a large network: to so few figures that one changed gauge seldom alters every station's page."""
    found = region_tests(gauges)
    return RegionTests(
        average=Ratios(**{name: round(value, 2) + 0.0 for name, value in found["average"]}),
        heterogeneity=tuple(round(significant(value, 1)) for value in found["heterogeneity"]),
        goodness_of_fit={name: round(significant(z, 1)) for name, z in found["goodness_of_fit"].items()},
    )


def named_ratios(row: Floats) -> Ratios:
    return Ratios(**dict(zip(Ratios.model_fields, row.tolist(), strict=True)))


def significant(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
