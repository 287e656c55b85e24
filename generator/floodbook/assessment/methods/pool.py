"""The pool of families, or one of them alone, with fiducial draws."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from floodbook.assessment.methods.adopted import AdoptedCurve
from floodbook.assessment.methods.method import Method
from floodbook.assessment.outcomes import NoEstimateError, NoFit
from floodbook.statistics.uncertainty.families import NoFamilyFitsError
from floodbook.statistics.uncertainty.pool import POOL, Pool, pool_from_peaks

if TYPE_CHECKING:
    from floodbook.assessment.basis.record import RecordBasis


class Fiducial(Method):
    needs_peaks = False

    def fit(self, basis: "RecordBasis") -> AdoptedCurve:
        return adopt_pool(lambda: pool_from_peaks(basis.positive, self.families)).with_zeros(basis.peaks)


POOLED = Fiducial("pool", POOL)


def adopt_pool(pooled: Callable[[], Pool]) -> AdoptedCurve:
    try:
        pool = pooled()
    except NoFamilyFitsError as error:
        raise NoEstimateError(NoFit(next(iter(error.left_out.values())))) from error
    return AdoptedCurve(pool, dict(pool.members), pool.left_out, pool.failed_draws)
