"""The annual curve of several seasons or causes, from a curve for each.

Where every season has its own largest flood each year, the year stays below a level only if all do, so the
chances of staying below multiply. That takes the seasons as independent, and errs high if wet ones go
together. Where only the year's largest flood is known, the seasons are alternatives, and their chances are
averaged by how often each supplies it.
"""

from collections.abc import Sequence

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import Distribution
from floodbook.statistics.solvers.roots import invert
from floodbook.statistics.uncertainty.curve import UncertainCurve, UncertainFloods
from floodbook.statistics.uncertainty.draws import as_discharge
from floodbook.statistics.uncertainty.tabulated import CurveRows, TabulatedCurve
from floodbook.statistics.uncertainty.zeros import with_zeros

DRAWS = 4000
SEED = 1982


def combine(
    parts: Sequence[UncertainFloods], years_supplied: Sequence[int] | None = None, draws: int = DRAWS
) -> UncertainCurve:
    """The product of the parts' curves or, given how many annual peaks each supplied, their mixture.

    One more count, after those of the parts, is of the years without a flood.
    The best estimate combines the parts' best estimates, and each draw takes one draw of each part.
    """
    rng = np.random.default_rng(SEED)
    unit = max(part.quantile(np.array([0.01])).item() for part in parts) or 1.0
    tables = [TabulatedCurve.of(part, unit) for part in parts]

    def shuffled(rows: CurveRows) -> CurveRows:
        """A part's draws come in order of family and shape, so they are first thinned evenly."""
        evenly = ((np.arange(draws) + 0.5) * len(rows.heights) / draws).astype(np.intp)
        return CurveRows(rows.nodes, rows.heights[rng.permutation(evenly)])

    best, drawn = [table.best for table in tables], [shuffled(table.draws) for table in tables]
    if years_supplied is None:
        return TabulatedCurve(unit, _fold(best, None), _fold(drawn, None))
    counts = np.array(years_supplied[: len(parts)], dtype=float)[:, None, None]
    # Dirichlet shares under Jeffreys' prior.
    weights = rng.gamma(counts + 0.5, size=(len(parts), draws, 1))
    flooded = TabulatedCurve(unit, _fold(best, counts), _fold(drawn, weights))
    return with_zeros(flooded, int(counts.sum()), sum(years_supplied))


def combined_fits(
    fits: Sequence[Distribution], shares: Sequence[float], chances: Floats, is_mixture: bool
) -> Floats:
    """The floods with these yearly chances, from one fit for each part and the share of years that it has."""

    def rarity(discharge: Floats) -> Floats:
        each = np.array([share * fit.exceedance(discharge) for fit, share in zip(fits, shares, strict=True)])
        return np.asarray(
            -np.log(np.maximum(each.sum(axis=0) if is_mixture else 1 - (1 - each).prod(axis=0), 1e-300))
        )

    # No flood lies above those that each part passes with its own fraction of the chance.
    brackets = [as_discharge(fit.quantile(1 - np.outer([1, 1 / len(fits)], chances))).ravel() for fit in fits]
    return invert(rarity, np.unique(np.concatenate([[0], *brackets])), -np.log(chances))


def _fold(parts: Sequence[CurveRows], weights: Floats | None) -> CurveRows:
    whole = parts[0]
    for count, part in enumerate(parts[1:], 1):
        heights = np.sort(np.hstack([whole.heights, part.heights]), axis=1)
        so_far, added = whole.chances(heights), part.chances(heights)
        if weights is None:
            chances = so_far + added * (1 - so_far)
        else:
            chances = so_far + (added - so_far) * weights[count] / weights[: count + 1].sum(axis=0)
        whole = whole.through(heights, chances)
    return whole
