"""A frequency curve whose location and scale move together in time.

The peak of year t is exp(rate (t - last year)) times a draw from one GEV, so the coefficient of
variation and the shape stay as they are. The curve describes the record's last year and no later one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import Distribution
from floodbook.statistics.likelihood import from_point, log_likelihood, maximum_likelihood, standard_start
from floodbook.statistics.likelihood_surface import MODELS, Model
from floodbook.statistics.newton import CONVERGED, Surface, maximise

# Four parameters need at least as long a record as any other estimate.
FEWEST_PEAKS = 10
# Proposals come from Student's t, whose tails must be heavier than the likelihood's.
PROPOSAL_FREEDOM = 4
PROPOSALS_PER_DRAW = 4
# Rounds that move the proposal from the curvature at the maximum to the likelihood's real centre and spread.
TUNING_ROUNDS, TUNING_PROPOSALS = 2, 1000


@dataclass(frozen=True)
class NonstationaryFit:
    """The fit in the record's last year, which is an `UncertainCurve`, and the evidence for its trend.

    `distribution` is a GEV, or a Gumbel where the GEV has no maximum; `stationary` is the same family
    without a trend. Floods change by the factor exp(`rate`) a year. `likelihood_ratio` is twice the gain
    in log-likelihood, and `p_value` its chi-square tail with one degree of freedom.
    """

    last_year: int
    distribution: Distribution
    stationary: Distribution
    rate: float
    log_likelihood: float
    likelihood_ratio: float
    p_value: float
    draws: Distribution
    rate_draws: Floats

    def quantile(self, chance: Floats) -> Floats:
        return np.maximum(self.distribution.quantile(1 - chance), 0)

    def exceedance(self, discharge: Floats) -> Floats:
        return self.distribution.exceedance(discharge)

    def quantile_draws(self, chance: Floats) -> Floats:
        return np.maximum(self.draws.quantile(1 - chance[:, None]), 0)

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return self.draws.exceedance(discharge[:, None])


@np.errstate(all="ignore")
def fit_nonstationary(
    years: ArrayLike, peaks: ArrayLike, rng: np.random.Generator, draws: int = 1000
) -> NonstationaryFit | None:
    """The maximum-likelihood fit to one record, whose years may have gaps.

    None if there are fewer than FEWEST_PEAKS positive peaks, or not even a Gumbel has a maximum.
    The draws are taken in proportion to the likelihood (flat priors on the location, the log scale, the
    shape and the rate). A bootstrap of the estimates would set the upper limits too low.
    """
    times, values = np.asarray(years, dtype=float), np.asarray(peaks, dtype=float)
    positive = values > 0
    if positive.sum() < FEWEST_PEAKS or np.ptp(times[positive]) == 0:
        return None
    centred = (times - times.mean()) / times.std()
    slope = np.polyfit(centred[positive], np.log(values[positive]), 1)[0]
    for name in ("gev", "gumbel"):
        stationary = maximum_likelihood(name, values)
        if not stationary.exists:
            continue
        floor = float(log_likelihood(stationary, values))
        # From the trend of the logarithms and, should that fail, from no trend.
        for first_rate in (slope, 0.0):
            location, scale, start = standard_start(name, (values * np.exp(-first_rate * centred))[None])
            record = _Record(MODELS[name], values, centred, location.item(), scale.item())
            best = record.climb(np.vstack([start, [first_rate]]))
            total = record.log_likelihood(best).item() - len(values) * float(np.log(record.scale))
            ratio = 2 * (total - floor)
            if ratio > -CONVERGED:
                plausible = _draw(record, best, rng, draws)
                return NonstationaryFit(
                    last_year=int(times.max()),
                    distribution=from_point(name, record.in_last_year(best)[:, 0]),
                    stationary=stationary,
                    rate=float(best[-1, 0] / times.std()),
                    log_likelihood=total,
                    likelihood_ratio=max(ratio, 0),
                    p_value=float(max(chdtrc(1, max(ratio, 0)), np.finfo(float).tiny)),
                    draws=from_point(name, record.in_last_year(plausible)),
                    rate_draws=plausible[-1] / times.std(),
                )
    return None


@dataclass(frozen=True)
class _Record:
    """The likelihood of peaks brought to the mean year and standardised. A point ends with the rate.

    Times have mean zero, so the detrending's Jacobian is one.
    """

    model: Model
    peaks: Floats
    times: Floats
    location: float
    scale: float

    def log_likelihood(self, point: Floats) -> Floats:
        return self.model.log_likelihood(point, self._detrended(point) - self.location / self.scale)

    def surface(self, point: Floats) -> Surface:
        detrended = self._detrended(point)
        drift = -self.times * detrended, self.times**2 * detrended
        return self.model.surface(point, detrended - self.location / self.scale, drift)

    def climb(self, start: Floats) -> Floats:
        return maximise(lambda point, _: self.surface(point), start, self.model.limits(len(start)))

    def in_last_year(self, point: Floats) -> Floats:
        """The location, log scale and any shape, in discharge."""
        growth = point[-1] * self.times.max()
        location = (self.location + self.scale * point[0]) * np.exp(growth)
        return np.stack([location, np.log(self.scale) + point[1] + growth, *point[2:-1]])

    def _detrended(self, point: Floats) -> Floats:
        return np.asarray(self.peaks / self.scale * np.exp(-point[-1, :, None] * self.times))


def _draw(record: _Record, best: Floats, rng: np.random.Generator, draws: int) -> Floats:
    """Points in proportion to their likelihood, by adaptive importance sampling and systematic resampling."""
    curvature = np.linalg.inv(-record.surface(best).hessian[..., 0]).astype(np.float64)
    centre, spread = best, curvature
    for _ in range(TUNING_ROUNDS):
        points, weights = _propose(record, centre, spread, rng, TUNING_PROPOSALS)
        centre = (points @ weights)[:, None]
        # A share of the curvature keeps the spread from collapsing when a few points carry the weight.
        spread = ((points - centre) * weights) @ (points - centre).T + curvature / PROPOSAL_FREEDOM
    points, weights = _propose(record, centre, spread, rng, PROPOSALS_PER_DRAW * draws)
    return points[:, np.searchsorted(np.cumsum(weights), (np.arange(draws) + 0.5) / draws)]


def _propose(
    record: _Record, centre: Floats, spread: Floats, rng: np.random.Generator, count: int
) -> tuple[Floats, Floats]:
    """Points from a multivariate t, and their normalised importance weights."""
    size, freedom = len(centre), PROPOSAL_FREEDOM
    t = rng.standard_normal((size, count)) / np.sqrt(rng.chisquare(freedom, count) / freedom)
    points = centre + np.linalg.cholesky(spread) @ t
    log_proposal = -(freedom + size) / 2 * np.log1p((t * t).sum(axis=0) / freedom)
    log_weights = np.nan_to_num(record.log_likelihood(points) - log_proposal, nan=-np.inf)
    weights = np.exp(log_weights - log_weights.max())
    return points, weights / weights.sum()
