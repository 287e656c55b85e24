"""Which curve a station adopts, and the check that every fit it names exists."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from floodbook.errors import InputError
from floodbook.records.station import Station
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.estimation.fitting import FITS
from floodbook.statistics.uncertainty.pool import ADOPTABLE, POOL


@dataclass(frozen=True)
class Method:
    kind: Literal["pool", "single", "ema"]
    families: tuple[str, ...]
    fit_method: str = "lmom"

    @property
    def fiducial(self) -> bool:
        """Whether it has fiducial draws, which need only the record's length and L-moments."""
        return self.fit_method == "lmom" and all(family in ADOPTABLE for family in self.families)


POOLED = Method("pool", POOL)
EMA = Method("ema", ("lp3",), "ema")
_BY_NAME = {
    "pool": POOLED,
    "ema": EMA,
    "lp3/ema": EMA,
    **{family: Method("single", (family,)) for family in DISTRIBUTIONS},
    **{f"{family}/{method}": Method("single", (family,), method) for family, method in FITS},
}


def asks_for_ema(station: Station) -> bool:
    settings = station.settings
    return settings.bulletin17c is not None or bool(settings.thresholds or settings.intervals)


def adopted_method(station: Station) -> Method:
    """The method that `adopt` names, or else EMA where the settings call for it, or else the pool."""
    name = station.settings.analysis.adopt
    if name is not None and name.lower() not in _BY_NAME:
        nearest = get_close_matches(name.lower(), _BY_NAME, n=1)
        raise InputError(
            f'{station.origin}: analysis.adopt = "{name}" is not a known fit. '
            + (f'Did you mean "{nearest[0]}"? ' if nearest else "")
            + 'Use "pool", "ema", a distribution such as "gev", or one with its method, such as "gumbel/mom".'
        )
    method = _BY_NAME[name.lower()] if name else EMA if asks_for_ema(station) else POOLED
    if station.record is None and (asks_for_ema(station) or not method.fiducial):
        raise InputError(
            f"{station.origin}: a station known only from published statistics can adopt only the pool or "
            "one family by L-moments. Add its annual peaks, or remove analysis.adopt, [bulletin17c], "
            "[[thresholds]] and [[intervals]]."
        )
    return method
