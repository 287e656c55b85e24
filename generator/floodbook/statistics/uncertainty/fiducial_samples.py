"""The L-moments that fixed random samples would have under each of a family's shapes.

They depend on the family and the record's length alone, so stations share them.
"""

import zlib
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.uncertainty.scores import CHANCES, SCORES, position

# For each family. Stratified as they are, these give a pool's assurance to half a point.
DRAWS = 1000
SEED = 1930
# A table takes 1 MB and a pool needs four.
CACHED_TABLES = 48

TABULATED = tuple(name for name, family in DISTRIBUTIONS.items() if family.standard)

# Samples stay within five standard deviations, where the heaviest tail still fits in single precision.
_SAMPLED = np.flatnonzero(np.abs(SCORES) <= 5)
# A sample with less spread than this lies within rounding error of its curve's bound.
_LEAST_L_SCALE = 1e-11


@dataclass(frozen=True, eq=False)
class Table:
    """The sample L-moments of each draw under each shape, as arrays of (shapes, draws).

    `curves` (shapes, scores) are standard quantiles less their medians.
    `ratio` is the statistic that decides the shape: the L-skewness, or the L-CV if the family has a shape
    but no location. It is infinite where a sample has no spread to speak of.
    """

    curves: Floats
    l1: NDArray[np.float32]
    l2: NDArray[np.float32]
    ratio: NDArray[np.float32]
    by_l_cv: bool


def table(family: str, n: int) -> Table:
    """The table for records of n peaks. A family of logarithms shares that of the class it extends."""
    plain = next(each for each in DISTRIBUTIONS[family].__mro__ if not getattr(each, "logarithmic", False))
    return _table(vars(plain)["name"], n)


@lru_cache(maxsize=CACHED_TABLES)
def _table(family: str, n: int) -> Table:
    curves, medians = _standard_curves(family)
    weights = _node_weights(_sorted_chances(family, n))
    sampled = curves[:, _SAMPLED].astype(np.float32, order="C")
    l1, l2, l3 = (sampled @ each.T for each in weights)
    by_l_cv = DISTRIBUTIONS[family].parameter_count == 2
    above, below = (l2, l1 + medians.astype(np.float32)[:, None]) if by_l_cv else (l3, l2)
    ratio = np.divide(above, below, out=np.full_like(l2, np.inf), where=(l2 > _LEAST_L_SCALE) & (below != 0))
    return Table(curves, l1, l2, ratio, by_l_cv)


@cache
def _standard_curves(family: str) -> tuple[Floats, Floats]:
    standard = DISTRIBUTIONS[family](*DISTRIBUTIONS[family].standard)
    curves = np.maximum.accumulate(standard.indexed(np.s_[:, None]).quantile(1 - CHANCES), axis=1)
    medians = curves[:, SCORES.size // 2]
    return curves - medians[:, None], medians


def _sorted_chances(family: str, n: int) -> Floats:
    """Sorted uniform samples as chances of being exceeded, largest flood first, shape (n, draws).

    The gaps between the logarithms of sorted uniforms are independent exponentials (Renyi 1953), so each can
    be stratified across the draws, which halves the simulation noise. They are drawn from the largest flood
    down, so records of different lengths share the random numbers that matter most.
    """
    rng = np.random.default_rng([SEED, zlib.crc32(family.encode())])
    strata = -np.log((np.arange(DRAWS) + 0.5) / DRAWS)
    gaps = rng.permuted(np.broadcast_to(strata, (n, DRAWS)), axis=1) / np.arange(n, 0, -1)[:, None]
    return -np.expm1(-np.cumsum(gaps, axis=0))


def _node_weights(chances: Floats) -> NDArray[np.float32]:
    """What each sampled node adds to l1, l2 and l3 of each draw, shape (3, draws, nodes).

    L-moments are linear in the sorted values. With each value moved to its nearest node, one matrix product
    gives them for every shape, and no quantile function is called again.
    """
    n = len(chances)
    node = np.clip(np.rint(position(chances)).astype(np.intp) - _SAMPLED[0], 0, _SAMPLED.size - 1)
    cell = (node + _SAMPLED.size * np.arange(DRAWS)).ravel()
    smaller = np.arange(n - 1.0, -1, -1)
    b1, b2 = smaller / (n - 1), smaller * (smaller - 1) / ((n - 1) * (n - 2))
    weights = np.zeros((3, DRAWS * _SAMPLED.size), dtype=np.float32)
    for total, by_rank in zip(weights, (np.ones(n), 2 * b1 - 1, 6 * b2 - 6 * b1 + 1), strict=True):
        np.add.at(total, cell, np.repeat((by_rank / n).astype(np.float32), DRAWS))
    return weights.reshape(3, DRAWS, _SAMPLED.size)
