"""What a step of the assessment can yield: a notice, a trial, a test's outcome or keys of the result."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, dataclass_transform

from floodbook.assessment.result.evidence import CaseKind, Check
from floodbook.assessment.result.summary import Severity
from floodbook.statistics.uncertainty.curve import UncertainFloods


@dataclass_transform(frozen_default=True)
class Evidence:
    """The facts behind one kind of finding. `ZeroFlows` is worded by findings/zero_flows.txt.jinja."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)

    @property
    def code(self) -> str:
        return re.sub(r"\B([A-Z])", r"_\1", type(self).__name__).lower()


@dataclass(frozen=True)
class Trial:
    """A sensitivity case not yet computed. `floods` may raise NoEstimateError, or give None."""

    kind: CaseKind
    floods: Callable[[], UncertainFloods | None]
    subject: str | None = None
    year: int | None = None
    value: float | None = None


@dataclass(frozen=True)
class Notice:
    """A finding before it is put into words. `cases` are the sensitivity cases that measure its effect.

    `unmeasured` says which way it could move a verdict beyond what those cases show. "worse" allows no
    unqualified pass. If serious, "either" spares a verdict that is all but certain, and "wholly" spares none.
    It holds for capacities `above` that discharge. With `capacity`, the notice bears on only that one.
    """

    evidence: Evidence
    severity: Severity = "warning"
    cases: tuple[CaseKind, ...] = ()
    unmeasured: Literal["worse", "either", "wholly"] | None = None
    capacity: int | None = None
    above: float = 0


class Part(dict[str, object]):
    """Keys of the `Result`, with their values."""


Outcome = Notice | Trial | Check | Part


class NoFit(Evidence):
    reason: str


class TooFewPeaks(Evidence):
    peaks: int
    zeros: int
    needed: int


class NoEstimateError(Exception):
    """The evidence supports no frequency curve. That is a result, not bad input."""

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence.code)
        self.evidence = evidence


def serious_if(condition: bool) -> Severity:
    return "serious" if condition else "warning"
