"""A published study's statistics and fits, checked and brought into the record's unit."""

import math
from dataclasses import dataclass, fields

from floodbook.assessment.design_inputs import in_record_unit
from floodbook.errors import InputError
from floodbook.records.settings import Published, PublishedFit
from floodbook.records.station import Station
from floodbook.statistics.distributions import DISTRIBUTIONS, Distribution
from floodbook.statistics.estimation.fitting import FITS

DISCHARGE_STATISTICS = ("mean", "median", "minimum", "maximum", "sd")
# The parameters that are discharges, where they are not xi and alpha.
_DISCHARGE_PARAMETERS = {
    "pe3": ("mu", "sigma"),
    "normal": ("mu", "sigma"),
    "ln3": ("zeta",),
    "ln2": ("zeta",),
    "lp3": (),
    "ln2_log10": (),
    "gamma": ("beta",),
    "weibull": ("zeta", "beta"),
    "wakeby": ("xi", "alpha", "gamma"),
}
# Those that instead have mu as the mean of a logarithm, and its base.
_LOGARITHM_BASES = {"ln3": math.e, "ln2": math.e, "lp3": 10, "ln2_log10": 10}


@dataclass(frozen=True)
class Study:
    """`factor` takes a printed discharge to the record's unit. A fit has a curve if it has parameters."""

    printed: Published
    factor: float
    statistics: dict[str, float]
    curves: tuple[tuple[PublishedFit, Distribution | None], ...]


def study_of(station: Station) -> Study | None:
    printed = station.settings.published
    if printed is None:
        return None
    factor = in_record_unit(station, 1.0, printed.unit, "[published]")
    statistics = printed.statistics.model_dump(exclude_none=True)
    for name in statistics.keys() & DISCHARGE_STATISTICS:
        statistics[name] *= factor
    if "log_mean" in statistics:
        statistics["log_mean"] += math.log10(factor)
    curves = []
    for number, fit in enumerate(printed.fits, 1):
        place = f"{station.origin}: published fit {number}"
        if fit.standardised and "mean" not in statistics:
            raise InputError(f"{place} is standardised by the mean. Add published.statistics.mean.")
        curves.append((fit, _curve(fit, statistics["mean"] if fit.standardised else factor, place)))
    return Study(printed, factor, statistics, tuple(curves))


def _curve(fit: PublishedFit, factor: float, place: str) -> Distribution | None:
    """The printed curve with every discharge multiplied by the factor."""
    family = DISTRIBUTIONS.get(fit.distribution)
    if family is None:
        raise InputError(f'{place}: "{fit.distribution}" is unknown. Use one of {", ".join(DISTRIBUTIONS)}.')
    if fit.form and (fit.distribution, fit.method) != ("gumbel", "mom"):
        raise InputError(f'{place}: "form" belongs to distribution "gumbel" with method "mom". Remove it.')
    if not fit.parameters:
        if (fit.distribution, fit.method) not in FITS:
            methods = ", ".join(method for name, method in FITS if name == fit.distribution)
            raise InputError(
                f'{place}: {fit.distribution} cannot be recomputed by "{fit.method}". Give its parameters, '
                f"or one of these methods: {methods}."
            )
        return None
    parameters = ({"zeta": 0.0} if fit.distribution == "ln2" else {}) | fit.parameters
    names = [each.name for each in fields(family)]
    if parameters.keys() != set(names):
        raise InputError(
            f"{place}: give exactly these parameters for {fit.distribution}: {', '.join(names)}."
        )
    for name in _DISCHARGE_PARAMETERS.get(fit.distribution, ("xi", "alpha")):
        parameters[name] *= factor
    if fit.distribution in _LOGARITHM_BASES:
        parameters["mu"] += math.log(factor, _LOGARITHM_BASES[fit.distribution])
    curve = family.from_parameters(parameters)
    if not curve.quantile(0.5) < curve.quantile(0.99) < math.inf:
        raise InputError(f"{place}: these parameters give no rising curve. Check that the scale is positive.")
    return curve
