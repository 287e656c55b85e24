"""How often screening troubles a clean record, and how often it catches a spoiled one.

python -m tests.benchmarks.alarms [TRIALS] [SEED]
"""

import sys

import numpy as np
import pandas as pd
from tests.benchmarks.parents import parents, very_heavy_parents
from tests.benchmarks.percent_table import print_table

from floodbook.assessment.checks.outliers import stand_clear
from floodbook.statistics.screening import outliers, trend
from floodbook.statistics.screening.plateau import plateau

LENGTHS = (20, 50, 100)
CVS = (0.3, 0.4, 0.6, 1.0)
SPOILED_CV = 0.4
# The factor, and how many peaks it spoils.
SLIPS = {
    "One peak x 10": (10, 1),
    "One peak x 35.3": (outliers.CUSECS_PER_CUMEC, 1),
    "One peak x 100": (100, 1),
    "Three peaks x 10": (10, 3),
    "Five peaks x 35.3": (outliers.CUSECS_PER_CUMEC, 5),
    "One peak / 10": (0.1, 1),
    "One peak / 35.3": (1 / outliers.CUSECS_PER_CUMEC, 1),
    "Five peaks / 35.3": (1 / outliers.CUSECS_PER_CUMEC, 5),
}


def serious_findings(peaks):
    years = np.arange(len(peaks))
    found = {
        "Trend": trend.mann_kendall(peaks).p_value < trend.SERIOUS_TREND_LEVEL,
        "Change point": trend.pettitt(years, peaks).p_value < trend.SERIOUS_CHANGE_POINT_LEVEL,
        "Dependence": trend.serial_dependence(years, peaks).p_value < trend.SERIOUS_DEPENDENCE_LEVEL,
        "High outlier": outliers.high_outlier(peaks).serious,
        "Flat top": bool(plateau(peaks)),
        "Suspect value": bool(outliers.suspect_values(peaks)),
    }
    return found | {"Any": any(found.values())}


def clean_records(rng, trials):
    return pd.DataFrame(
        {"Parent": parent.name, "CV": cv, "Years": n} | serious_findings(peaks)
        for cv in CVS
        for parent in parents(cv) + very_heavy_parents(cv)
        for n in LENGTHS
        for peaks in parent.records(rng, trials, n)
    )


def detection(peaks, factor, count):
    """Spoil the first peaks, which in a simulated record are random ones."""
    spoiled = np.concatenate([peaks[:count] * factor, peaks[count:]])
    suspects = outliers.suspect_values(spoiled)
    named = [suspect.index for suspect in suspects] == list(range(count)) and stand_clear(suspects, spoiled)
    return {
        "Flagged": bool(suspects) or (factor > 1 and outliers.high_outlier(spoiled).serious),
        "Named as suspect": named,
        "With the right factor": named and all(np.isclose(suspect.factor, factor) for suspect in suspects),
    }


def spoiled_records(rng, trials, slips=SLIPS):
    return pd.DataFrame(
        {"Slip": slip, "Parent": parent.name, "Years": n} | detection(peaks, *SLIPS[slip])
        for parent in parents(SPOILED_CV)
        for n in LENGTHS
        for peaks in parent.records(rng, trials, n)
        for slip in slips
    )


def main(trials=300, seed=2):
    rng = np.random.default_rng(seed)
    clean = clean_records(rng, trials)
    rates = list(clean.columns[3:])
    print_table(clean.groupby("Parent", sort=False)[rates].mean(), "Clean records, by parent")
    print_table(clean.assign(All="All").groupby("All")[rates].mean(), f"All {len(clean):,} clean records")
    cells = clean.groupby(["Parent", "CV", "Years"])[["Suspect value", "Any"]].mean()
    print_table(cells[(cells["Any"] > 0.1) | (cells["Suspect value"] > 0.01)], "Cases beyond a target")
    spoiled = spoiled_records(rng, trials // 4)
    print_table(spoiled.groupby("Slip", sort=False)[list(spoiled.columns[3:])].mean(), "Spoiled records")
    tenfold = spoiled_records(rng, trials, ["One peak x 10"])
    print_table(tenfold.pivot_table("Flagged", "Parent", "Years", sort=False), "One peak x 10, flagged")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
