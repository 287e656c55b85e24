"""The verbs that every distribution offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from floodbook.statistics.arrays import Floats
from floodbook.statistics.samples.lmoments import LMoments
from floodbook.statistics.samples.moments import Moments

# A sample whose values are all equal but one has an L-skewness of 1, give or take rounding.
LARGEST_L_SKEWNESS = 1 - 1e-6
# Grids for `standard`. They crowd where rivers lie, and families stretch them well past an infinite
# mean: a short record cannot rule such curves out, and stopping there would pull in the upper limits.
EITHER_SIGN = np.sinh(np.linspace(-3.3, 3.3, 81)) / np.sinh(3.3)
POSITIVE = np.geomspace(0.002, 1, 81)


class Likelihood(NamedTuple):
    """The log density of a family's reduced variate with two derivatives, and where to seek a maximum."""

    kernel: Callable[[Floats], tuple[Floats, Floats, Floats]]
    shapes: tuple[float, float] | None = None
    starting_l_skewness: tuple[float, float] = (-1, 1)


@dataclass(frozen=True)
class Distribution(ABC):
    """A frequency curve, or a batch of them. The fields are the parameters, and broadcast with any argument.

    Where no fit exists every parameter is NaN, and so is everything computed from them.
    """

    name: ClassVar[str]
    parameter_count: ClassVar[int]
    """How many parameters a fit estimates."""
    logarithmic: ClassVar[bool] = False
    """Whether parameters, moments and L-moments describe log10 of the peaks. All else is in discharge."""
    starts_at_zero: ClassVar[bool] = False
    methods: ClassVar[tuple[str, ...]] = ("lmom",)
    """How reports fit it. A family with a `likelihood` is also fitted by that."""
    likelihood: ClassVar[Likelihood | None] = None
    discharges: ClassVar[tuple[str, ...]] = ("xi", "alpha")
    """The parameters that are discharges."""
    standard: ClassVar[tuple[ArrayLike, ...]] = ()
    """The parameters of a batch of curves of every shape. Without them there are no fiducial draws."""
    prior_shapes: ClassVar[tuple[float, float] | None] = None
    """The shapes that a Bayesian fit allows, for a family of location, scale and shape with a density."""

    def __post_init__(self) -> None:
        given = vars(self)
        values = [np.asarray(value, dtype=float) for value in given.values()]
        if len({value.shape for value in values}) > 1:
            shape = np.broadcast(*values).shape
            values = [value if value.shape == shape else np.full(shape, value) for value in values]
        given.update(zip(given, values, strict=True))

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, ArrayLike]) -> Self:
        """The inverse of `parameters`."""
        return cls(**parameters)

    @classmethod
    @abstractmethod
    def from_lmoments(cls, lmoments: LMoments) -> Self:
        """The curve with these L-moments, as many as it has parameters."""

    @classmethod
    def from_moments(cls, moments: Moments) -> Self:
        """The curve with these moments, as many as it has parameters."""
        raise TypeError(f"{cls.name} has no fit by moments")

    @classmethod
    def refusal(cls, method: str, lmoments: LMoments) -> str:
        """Why a sound sample with these L-moments has no fit."""
        return "skew_out_of_range"

    @property
    def parameters(self) -> dict[str, Floats]:
        return dict(vars(self))

    @property
    def exists(self) -> NDArray[np.bool_]:
        """Which curves of the batch could be fitted."""
        return np.asarray(np.isfinite(list(self.parameters.values())).all(axis=0))

    def only_where(self, valid: ArrayLike) -> Self:
        """The same batch with NaN for every curve that is not valid or has a parameter that is not finite."""
        exists = self.exists
        keep = np.logical_and(valid, exists)
        if keep.shape == exists.shape and keep.all():
            return self
        return self.from_parameters({k: np.where(keep, v, np.nan) for k, v in self.parameters.items()})

    def rescaled(self, factor: float | Floats) -> Self:
        """The curve of the same floods, each multiplied by the factor."""
        if self.logarithmic:
            location, value = next(iter(self.parameters.items()))
            return self.from_parameters(self.parameters | {location: value + np.log10(factor)})
        return self.from_parameters(
            self.parameters | {k: self.parameters[k] * factor for k in self.discharges}
        )

    def indexed(self, key: Any) -> Self:
        """Every parameter indexed alike: `np.s_[..., None]` pairs each curve with a row of values."""
        return self.from_parameters({name: value[key] for name, value in self.parameters.items()})

    @np.errstate(all="ignore")
    def quantile(self, probability: ArrayLike) -> Floats:
        """The value with this probability of not being exceeded."""
        return self._from_fitted_scale(self._quantile(np.asarray(probability, dtype=float)))

    @np.errstate(all="ignore")
    def cdf(self, x: ArrayLike) -> Floats:
        """The probability of not exceeding x."""
        return np.asarray(self._cdf(self.to_fitted_scale(x)))

    @np.errstate(all="ignore")
    def exceedance(self, x: ArrayLike) -> Floats:
        """The chance of exceeding x, which keeps its digits where 1 - cdf would round to zero."""
        return np.asarray(self._exceedance(self.to_fitted_scale(x)))

    def log_density(self, x: Floats) -> Floats:
        """The natural logarithm of the density per unit of discharge; minus infinity beyond a bound."""
        raise TypeError(f"{self.name} has no density")

    @property
    def lower_bound(self) -> Floats:
        return self.quantile(0.0)

    @property
    def upper_bound(self) -> Floats:
        return self.quantile(1.0)

    @np.errstate(all="ignore")
    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        """Random values of the given shape, with which the parameters must broadcast."""
        return self._from_fitted_scale(self._sample(rng, size))

    @abstractmethod
    def lmoments(self) -> LMoments:
        """The population L-moments."""

    def moments(self) -> Moments:
        """The population mean, standard deviation and skewness, for distributions with a fit by moments."""
        raise TypeError(f"{self.name} has no fit by moments")

    @classmethod
    @np.errstate(all="ignore")
    def to_fitted_scale(cls, x: ArrayLike) -> Floats:
        """Discharges as the parameters see them: log10 (minus infinity from zero down) if `logarithmic`."""
        values = np.asarray(x, dtype=float)
        return np.log10(np.maximum(values, 0)) if cls.logarithmic else values

    def _from_fitted_scale(self, values: Floats) -> Floats:
        return np.asarray(np.exp(np.log(10) * values) if self.logarithmic else values)

    def _sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        return self._quantile(rng.random(size))

    @abstractmethod
    def _quantile(self, probability: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _exceedance(self, x: Floats) -> Floats: ...


def has_shape(lmoments: LMoments) -> NDArray[np.bool_]:
    """Whether some continuous distribution has this L-scale and L-skewness."""
    return (lmoments.l2 > 0) & (np.abs(lmoments.t3) < LARGEST_L_SKEWNESS)
