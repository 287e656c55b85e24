"""The annual peaks of three real gauge networks, read plainly from the reference data."""

import pandas as pd
from tests.locations import SHARED


def networks():
    """{network: {station: peaks by year}}. A year given twice keeps its larger peak; historic peaks go."""
    michigan = pd.read_csv(SHARED / "data/network/michigan_peaks.csv", dtype={"codes": str})
    michigan = michigan[~michigan.codes.str.contains("7", na=False)]
    britain = pd.read_csv(SHARED / "data/network/feh1000_peaks.csv")
    nebraska = pd.read_csv(SHARED / "data/formats/nwis_peak/nebraska_multisite.csv", dtype={"peak_cd": str})
    nebraska = nebraska[~nebraska.peak_cd.str.contains("7", na=False)]
    dates = pd.to_datetime(nebraska.peak_dt, format="%m/%d/%Y", errors="coerce")
    return {
        "Michigan": _by_station(michigan.station, michigan.water_year, michigan.peak_cfs),
        "FEH1000": _by_station(britain.station, britain.year, britain.peak_m3s),
        "Nebraska": _by_station(nebraska.site_no, dates.dt.year + (dates.dt.month >= 10), nebraska.peak_va),
    }


def _by_station(stations, years, peaks):
    annual = peaks[peaks >= 0].groupby([stations, years]).max()
    return {station: series.droplevel(0) for station, series in annual.groupby(level=0)}
