"""Damped Newton's method for many small maximisations at once. Problems lie on the last axis."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floodbook.statistics.arrays import Floats

Rows = NDArray[np.intp]

# Twice the gain that a last step promises. That step is then taken, which squares the error.
CONVERGED = 1e-7
MOST_STEPS = 60
# A search that has halved its step this far is pressed against the edge of its domain.
SMALLEST_STEP = 1e-6
# Parameters are standardised, so a longer step leaves the region that the curvature describes.
LONGEST_STEP = 0.5
# A limit is approached by degrees, so as not to leap a shallow maximum just before it.
SHARE_OF_ROOM = 0.4
# A search still heading for a limit from this close is following the surface out of its domain.
MARGIN = 0.01


class Surface(NamedTuple):
    """A function of p parameters at b points: shapes (b,), (p, b) and (p, p, b). NaN outside its domain."""

    value: Floats
    gradient: Floats
    hessian: Floats


@np.errstate(all="ignore")
def maximise(surface: Callable[[Floats, Rows], Surface], start: Floats, limits: Floats) -> Floats:
    """The local maximum uphill of each start, shape (p, b), or NaN where there is none.

    `surface(points, rows)` evaluates the problems `rows` only, so that finished ones cost nothing.
    `limits`, shape (2, p, 1), holds the least and the greatest value of each parameter.
    """
    lower, upper = limits
    maxima = np.full(start.shape, np.nan)
    rows: Rows = np.flatnonzero(np.isfinite(start).all(axis=0))
    point = start[:, rows]
    step: Floats = np.zeros_like(point)
    height: Floats = np.full(len(rows), -np.inf)
    for _ in range(MOST_STEPS):
        if not len(rows):
            break
        trial = point + step
        value, gradient, hessian = surface(trial, rows)
        newton, concave = _uphill(gradient, hessian)
        gain = (newton * gradient).sum(axis=0)
        better = (value > height) & np.isfinite(gain)
        done = better & concave & (gain < CONVERGED)
        maxima[:, rows[done]] = (trial + newton)[:, done]
        room = np.where(newton > 0, upper - trial, trial - lower)
        newton /= np.maximum(1, (np.abs(newton) / np.minimum(LONGEST_STEP, SHARE_OF_ROOM * room)).max(axis=0))
        point, height = np.where(better, trial, point), np.where(better, value, height)
        step = np.where(better, newton, step / 3)
        leaving = better & (room < MARGIN).any(axis=0)
        going = ~done & ~leaving & (better | (np.abs(step).max(axis=0) > SMALLEST_STEP))
        rows, point, step, height = rows[going], point[:, going], step[:, going], height[going]
    return maxima


def _uphill(gradient: Floats, hessian: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Newton's step by elimination, and whether the surface is concave.

    Where it is not, pivots of the wrong sign are reversed, which keeps the step uphill.
    """
    matrix, step = -hessian, gradient.copy()
    concave = np.ones(gradient.shape[1], dtype=bool)
    for i in range(len(step)):
        concave &= matrix[i, i] > 0
        matrix[i, i] = np.abs(matrix[i, i])
        factor = matrix[i + 1 :, i] / matrix[i, i]
        matrix[i + 1 :, i + 1 :] -= factor[:, None] * matrix[i, i + 1 :]
        step[i + 1 :] -= factor * step[i]
    for i in reversed(range(len(step))):
        step[i] = (step[i] - (matrix[i, i + 1 :] * step[i + 1 :]).sum(axis=0)) / matrix[i, i]
    return step, concave
