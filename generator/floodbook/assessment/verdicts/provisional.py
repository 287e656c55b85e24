"""When a finding makes a verdict provisional: by its consequence, whatever its severity."""

import math
from collections.abc import Sequence

from floodbook.assessment.outcomes import Notice
from floodbook.assessment.result.evidence import SensitivityCase
from floodbook.assessment.result.summary import PASSES

# An assurance this close to 0 or 1 outlasts a doubt that could cut either way.
EMPHATIC = 0.01
# Two assurances differ by more than simulation noise beyond this many standard errors, at this many draws.
# The pool has more draws, but weighting makes them count for fewer.
NOISE_ERRORS, NOISE_DRAWS = 2, 4000


def overturns(case: SensitivityCase, adopted: SensitivityCase, index: int) -> bool:
    """Whether the case gives the capacity of this index another verdict, by more than simulation noise."""
    if not case.verdicts or case.verdicts[index] == adopted.verdicts[index]:
        return False
    one, other = case.assurances[index], adopted.assurances[index]
    variance = (one * (1 - one) + other * (1 - other)) / NOISE_DRAWS
    return abs(one - other) > NOISE_ERRORS * math.sqrt(variance)


def makes_provisional(notice: Notice, index: int, capacity: float, cases: Sequence[SensitivityCase]) -> bool:
    """`cases` begin with the adopted curve."""
    if notice.capacity not in (None, index):
        return False
    adopted, serious = cases[0], notice.severity == "serious"
    own = [case for case in cases if case.kind in notice.cases and case.verdicts]
    if any(overturns(case, adopted, index) for case in own):
        return True
    verdict, assurance = adopted.verdicts[index], adopted.assurances[index]
    match notice.unmeasured if capacity > notice.above else None:
        case "wholly":
            return serious
        case "worse":
            return verdict != "falls_short" if serious else verdict in PASSES
        case unmeasured:
            either = unmeasured == "either" or (bool(notice.cases) and not own)
            return serious and either and EMPHATIC < assurance < 1 - EMPHATIC
