"""What every method can do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from floodbook.assessment.result.summary import MethodKind

if TYPE_CHECKING:
    from floodbook.assessment.basis.record import RecordBasis
    from floodbook.assessment.methods.adopted import AdoptedCurve


@dataclass(frozen=True)
class Method(ABC):
    """A way from a station's floods to a frequency curve with draws."""

    kind: MethodKind
    families: tuple[str, ...]
    fit_method: str = "lmom"

    reads_history: ClassVar[bool] = False
    """Whether historic floods, intervals and thresholds enter the fit."""
    censors_low_peaks: ClassVar[bool] = False
    needs_peaks: ClassVar[bool] = True
    """False where the record's length and L-moments are enough."""
    calibrated: ClassVar[bool] = True
    """False where the limits are known to be too narrow."""

    @abstractmethod
    def fit(self, basis: "RecordBasis") -> "AdoptedCurve":
        """Raises NoEstimateError with the reason if there is no curve."""
