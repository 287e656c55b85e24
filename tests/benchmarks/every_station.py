"""Analyses and renders every station of the three real networks: each must get a result or a reason."""

import time
from collections import Counter

from tests.assessment.test_hard_records import assert_sound
from tests.locations import SHARED

from floodbook.assessment.assess import assess
from floodbook.records.project.discovery import load_path
from floodbook.records.settings import RecordSettings
from floodbook.report.station_pages import render_station
from floodbook.wording.templates import Templates

NETWORKS = {
    "Michigan": "network/michigan_peaks.csv",
    "Nebraska": "formats/nwis_peak/nebraska_multisite.csv",
    "FEH1000": "network/feh1000_peaks.csv",
}


def main():
    print("| Network | Stations | With an estimate | With a reason | With a serious finding | CPU s each |")
    print("|---|---|---|---|---|---|")
    for name, file in NETWORKS.items():
        stations = load_path(SHARED / "data" / file, RecordSettings(duplicates="largest"))
        reasons, serious, started = Counter(), 0, time.process_time()
        for station in stations:
            result = assess(station)
            assert_sound(result)
            render_station(result, Templates.load())
            reasons[result.no_estimate] += 1
            serious += bool(result.adopted) and any(each.severity == "serious" for each in result.findings)
        estimated, each = reasons.pop(None), (time.process_time() - started) / len(stations)
        stated = ", ".join(f"{count} `{code}`" for code, count in reasons.items()) or "0"
        print(f"| {name} | {len(stations)} | {estimated} | {stated} | {serious} | {each:.2f} |", flush=True)


if __name__ == "__main__":
    main()
