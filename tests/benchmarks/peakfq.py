"""Prints the comparison with 800 runs of PeakFQ 7.5.1, for the validation page. Needs ../shared."""

import tempfile
from pathlib import Path

import numpy as np
from tests.benchmarks.bulletin17c import table
from tests.locations import SHARED
from tests.statistics.bulletin17c.peakfq_runs import FLOODS_WITHIN, cause_of, read_runs, repeat


def agreement(weighting, repeats):
    floods, limits = np.abs([(each.floods, each.limits) for each in repeats]).T
    agreeing = sum(each.agrees for each in repeats)
    medians = (f"{np.median(gaps):.2%}" for gaps in (floods, limits))
    return [weighting, len(repeats), int((floods <= FLOODS_WITHIN).sum()), agreeing, *medians]


def exception(each, folder):
    gaps = (f"{gap:+z.1%}" if each.ema else "" for gap in (each.floods, each.limits))
    return [each.run.id, each.run.weighting, *gaps, cause_of(each, folder)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        repeats = [repeat(run, Path(name)) for run in read_runs(SHARED)]
        rows = [agreement(w, [r for r in repeats if r.run.weighting == w]) for w in ("station", "INV", "HWN")]
        table(
            "Agreement",
            ["Skew", "Runs", "Floods agree", "Limits too", "Median, floods", "Median, limits"],
            rows,
        )
        rows = [exception(each, Path(name)) for each in repeats if not each.agrees]
        table("Exceptions", ["Run", "Skew", "Floods", "Limits", "Cause"], rows)
    flagged = [each for each in repeats if each.ema and each.ema.curve.approximate]
    print(
        f"\napproximate_limits: {len(flagged)} runs, of which {sum(not r.agrees for r in flagged)} disagree"
    )
