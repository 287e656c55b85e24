"""Daily flows for tests and benchmarks: the reference series, read without Floodbook's own readers."""

from functools import cache

import pandas as pd
from tests.locations import SHARED

WILDCAT = SHARED / "data/formats/nwis_daily/03335000.txt"
PAGWACHUAN = SHARED / "data/formats/canada/04JD005_Daily_Flow_ts.csv"


@cache
def danube():
    return pd.read_csv(SHARED / "data/methods/daily/danube_daily_m3s.csv", index_col="date", parse_dates=True)


@cache
def reference_series(name):
    """The consecutive days and their flows, of "wildcat", "pagwachuan" or such as "danube_D25"."""
    if name.startswith("danube"):
        flows = danube()[name.split("_")[1]]
    elif name.startswith("wildcat"):
        table = pd.read_csv(WILDCAT, sep="\t", comment="#", dtype=str).iloc[1:]
        flows = pd.to_numeric(table.iloc[:, 3], errors="coerce").set_axis(pd.to_datetime(table.datetime))
    else:
        table = pd.read_csv(PAGWACHUAN, encoding="latin-1").query("PARAM == 1")
        flows = table.iloc[:, 3].set_axis(pd.to_datetime(table.Date))
    flows = flows.dropna().asfreq("D")
    return flows.index.to_numpy().astype("datetime64[D]"), flows.to_numpy(dtype=float)
