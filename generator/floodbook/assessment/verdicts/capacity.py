"""Whether a capacity is enough, how sure that is, and how rare any discharge is."""

from collections.abc import Sequence

import numpy as np

from floodbook.assessment.design_inputs import DesignInputs
from floodbook.assessment.outcomes import Notice
from floodbook.assessment.result.evidence import ChanceTable, SensitivityCase
from floodbook.assessment.result.summary import CapacityAssessment, Quantile, Verdict
from floodbook.assessment.verdicts.provisional import makes_provisional
from floodbook.statistics.uncertainty import risk
from floodbook.statistics.uncertainty.curve import UncertainCurve

# The least assurance for each verdict, in the likelihood bands of the IPCC's guidance on uncertainty.
VERDICTS: tuple[tuple[float, Verdict], ...] = (
    (0.90, "meets"),
    (0.66, "likely_meets"),
    (0.33, "too_close_to_call"),
    (0.10, "likely_falls_short"),
    (0.0, "falls_short"),
)
REQUIRED_ASSURANCE = VERDICTS[0][0]
# Below this the curves themselves stop resolving a chance.
SMALLEST_CHANCE = 1e-9

_TABLE_PERIODS = 1 + np.geomspace(0.02, 9999, 36)
_TABLE_BEYOND = (1.1, 1.25, 1.5, 2.0)
_TABLE_LIVES = (1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 65, 80, 100, 140, 200)


def verdict(assurance: float) -> Verdict:
    return next(name for least, name in VERDICTS if assurance >= least)


def rarity(found: risk.Exceedance) -> dict[str, float | None]:
    """The fields of `Rarity`."""
    return {
        "return_period": _period(found.chance),
        "return_period_lower": _period(found.upper),
        "return_period_upper": _period(found.lower),
        "chance": found.chance,
        "chance_lower": found.lower,
        "chance_upper": found.upper,
        "expected_chance": found.expected_chance,
    }


def assess_capacities(
    curve: UncertainCurve | None,
    floods: Sequence[Quantile],
    inputs: DesignInputs,
    notices: Sequence[Notice],
    cases: Sequence[SensitivityCase],
) -> tuple[CapacityAssessment, ...]:
    """`floods` are the curve's quantiles, and `cases` begin with the curve itself."""
    assessed = []
    for index, capacity in enumerate(inputs.capacities):
        found: dict[str, object] = {
            "label": capacity.label,
            "value": capacity.value,
            "stated": capacity.stated,
        }
        if curve is not None:
            assurance = cases[0].assurances[index]
            doubts = [n.evidence.code for n in notices if makes_provisional(n, index, capacity.value, cases)]
            exceedance = risk.exceedance(curve, capacity.value, inputs.design_life, inputs.confidence)
            found |= rarity(exceedance) | {
                "assurance": assurance,
                "verdict": verdict(assurance),
                "provisional": bool(doubts),
                "provisional_because": tuple(dict.fromkeys(doubts)),
                "design_life_chance": exceedance.lifetime_chances[0],
                "margin": capacity.value - curve.quantile(np.array([1 / inputs.design_period])).item(),
                "floods": [_against(flood, capacity.value) for flood in floods],
                "required": risk.capacity_for_assurance(curve, REQUIRED_ASSURANCE, inputs.design_period),
            }
        assessed.append(CapacityAssessment.model_validate(found))
    return tuple(assessed)


def chance_table(curve: UncertainCurve, inputs: DesignInputs) -> ChanceTable:
    """Rows from a near-yearly flood to beyond the 10,000-year one, since the truth may lie there."""
    floods = curve.quantile(1 / _TABLE_PERIODS)
    capacities = [capacity.value for capacity in inputs.capacities]
    discharges = np.unique([*floods, *(floods[-1] * np.array(_TABLE_BEYOND)), *capacities])
    lives = sorted({*_TABLE_LIVES, inputs.design_life})
    rows = risk.exceedances(curve, discharges, lives, inputs.confidence)
    return ChanceTable(
        discharges=discharges.tolist(),
        chances=tuple(row.chance for row in rows),
        lower=tuple(row.lower for row in rows),
        upper=tuple(row.upper for row in rows),
        lives=tuple(lives),
        life_chances=tuple(row.lifetime_chances for row in rows),
    )


def _against(flood: Quantile, capacity: float) -> str:
    if flood.value > capacity:
        return "exceeds"
    return "could_exceed" if flood.upper is None or flood.upper > capacity else "within"


def _period(chance: float) -> float | None:
    return 1 / chance if chance > SMALLEST_CHANCE else None
