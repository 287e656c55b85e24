"""How often real floods pass a 100-year flood that was estimated without them.

python -m tests.benchmarks.split_sample [SPLITS] [SEED]
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from tests.benchmarks.gauges import networks
from tests.benchmarks.percent_table import print_table

from floodbook.statistics.uncertainty.pool import pool_from_peaks
from floodbook.statistics.uncertainty.risk import expected_probability_floods
from floodbook.statistics.uncertainty.zeros import with_zeros

FITTED_YEARS = 30
FEWEST_HELD_OUT = 10
FEWEST_WITH_FLOW = 10
RETURN_PERIOD = 100
COLUMNS = ["Best estimate", "Expected probability", "Expected probability, equal shares"]


def exceedances(peaks, rng):
    """How many held-out years pass each of the floods in COLUMNS, in one random split."""
    fitted, held_out = np.split(rng.permutation(peaks), [FITTED_YEARS])
    flowing = fitted[fitted > 0]
    pool = pool_from_peaks(flowing)
    equal = replace(pool, shares=dict.fromkeys(pool.members, 1 / len(pool.members)))
    curves = [with_zeros(each, flowing.size, FITTED_YEARS) for each in (pool, equal)]
    floods = [curves[0].quantile(np.array([1 / RETURN_PERIOD]))]
    floods += [expected_probability_floods(curve, RETURN_PERIOD) for curve in curves]
    return (held_out > np.array(floods)).sum(axis=1)


def main(splits=10, seed=2):
    rng = np.random.default_rng(seed)
    rows = {}
    for network, stations in networks().items():
        records = [
            peaks.to_numpy()
            for peaks in stations.values()
            if len(peaks) >= FITTED_YEARS + FEWEST_HELD_OUT
            and (peaks == 0).sum() <= FITTED_YEARS - FEWEST_WITH_FLOW
        ]
        passed = np.array([[exceedances(peaks, rng) for peaks in records] for _ in range(splits)])
        rates = passed.sum(axis=1) / sum(len(peaks) - FITTED_YEARS for peaks in records)
        rows[network] = [len(records), *rates.mean(axis=0), rates[:, 1].std(ddof=1) / splits**0.5]
    table = pd.DataFrame.from_dict(rows, "index", columns=["Gauges", *COLUMNS, "Noise of the splits"])
    formats = dict.fromkeys(table.columns, ".2%") | {"Gauges": ".0f"}
    print_table(table.rename_axis("Network"), "Held-out years above the 100-year flood", formats)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
