"""The root finder, and two ways to bracket its roots. Importing SciPy's costs more than a station."""

from collections.abc import Callable
from functools import cache

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.solvers.newton import Rows

# A miss, as a share of the function's rise across the first bracket. One more step is then taken.
TOLERANCE = 1e-7
# False position needs three to six steps. What it has not solved in twenty is bisected.
SECANT_STEPS, MOST_STEPS = 20, 150
TABLE_SIZE = 1000


@np.errstate(all="ignore")
def find_roots(miss: Callable[[Floats, Rows], Floats], ends: Floats, end_misses: Floats) -> Floats:
    """A root between each of m pairs of `ends`, shape (2, m), by Anderson and Bjorck's false position.

    `miss(x, rows)` evaluates the unsolved problems only. The root is NaN where an end's miss is NaN, and is
    the place of the jump where the function jumps past zero. Raises ArithmeticError if it does not converge.
    """
    roots = np.full(ends.shape[1], np.nan)
    rows: Rows = np.flatnonzero(~np.isnan(end_misses).any(axis=0))
    (old, new), (old_miss, new_miss) = ends[:, rows], end_misses[:, rows]
    enough = np.where(np.isinf(new_miss - old_miss), 0, TOLERANCE * np.abs(new_miss - old_miss))
    for step in range(MOST_STEPS):
        share = np.fmax(new_miss / (new_miss - old_miss), 0)
        trial = share * old + (1 - share) * new
        done = (np.abs(new_miss) <= enough) | (np.abs(new - old) <= 1e-13 * np.abs(new) + 1e-30)
        if step >= SECANT_STEPS:
            trial = np.where(done, trial, np.sinh((np.arcsinh(old) + np.arcsinh(new)) / 2))
        if done.all() or (step and done.any()):
            roots[rows[done]] = trial[done]
            if done.all():
                return roots
            state = rows, trial, old, new, old_miss, new_miss, enough
            rows, trial, old, new, old_miss, new_miss, enough = (each[~done] for each in state)
        if np.isnan(missed := miss(trial, rows)).any():
            break
        kept, crossed = missed / new_miss, missed * np.sign(new_miss) < 0
        old_miss = np.where(crossed, new_miss, old_miss * np.where(kept < 1, 1 - kept, 0.5))
        old, new, new_miss = np.where(crossed, new, old), trial, missed
    raise ArithmeticError(f"no root was found between {ends[0, rows[0]]} and {ends[1, rows[0]]}")


def invert(rising: Callable[[Floats], Floats], grid: Floats, targets: Floats) -> Floats:
    """Where `rising` meets each target, or the end of the sorted `grid` if the target lies beyond it."""
    heights = np.maximum.accumulate(rising(grid))
    return _from_table(rising, grid, heights, np.clip(targets, heights[0], heights[-1]))


def inverse_of(
    function: Callable[[Floats], Floats], lower: float, upper: float
) -> Callable[[Floats], Floats]:
    """The inverse of a function that is monotone on [lower, upper]; NaN for values beyond its reach."""

    @cache
    def table() -> tuple[Floats, Floats]:
        # Chebyshev spacing crowds the ends, where the functions steepen.
        grid = lower + (upper - lower) * (1 - np.cos(np.linspace(0, np.pi, TABLE_SIZE))) / 2
        order = np.argsort(heights := function(grid))
        return grid[order], heights[order]

    return lambda targets: _from_table(function, *table(), targets)


def _from_table(
    function: Callable[[Floats], Floats], grid: Floats, heights: Floats, targets: Floats
) -> Floats:
    wanted = np.where((targets >= heights[0]) & (targets <= heights[-1]), targets, np.nan).ravel()
    cell = heights[1:-1].searchsorted(wanted) + np.array([[1], [0]])
    roots = find_roots(lambda x, rows: function(x) - wanted[rows], grid[cell], heights[cell] - wanted)
    return roots.reshape(np.shape(targets))
