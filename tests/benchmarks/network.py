"""The speed of whole builds, on the Michigan and FEH1000 networks in ../shared.

    python -m tests.benchmarks.network            about 12 minutes on two cores
    python -m tests.benchmarks.network --small    a trial on a few stations

Each command runs as a user would run it, in a new process. Unix only.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pyextremes import EVA
from tests.locations import SHARED
from tests.projects import COMMAND, contents, invoke

NETWORKS = SHARED / "data/network"
MKDOCS = (sys.executable, "-m", "mkdocs", "build", "--quiet")
REPEATS = 3
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass
class Cost:
    """CPU seconds add up over a command's processes; `memory` is that of its largest, in bytes."""

    wall: float
    cpu: float
    memory: int


def measure(command, project):
    started = time.perf_counter()
    environment = os.environ | {"NO_MKDOCS_2_WARNING": "1", "PYTHONDONTWRITEBYTECODE": ""}
    process = subprocess.Popen(command, cwd=project, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{command} failed")
    return Cost(
        time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * MAXRSS_BYTES
    )


def cold_build(project, jobs):
    for name in ("site", "site_src", ".floodbook"):
        shutil.rmtree(project / name, ignore_errors=True)
    return measure([*COMMAND, "build", "--jobs", str(jobs)], project)


def table(network, kind):
    return pd.read_csv(NETWORKS / f"{network}_{kind}.csv", dtype=str)


def make_project(project, network, count):
    """`count` stations, evenly spaced through the network's list."""
    stations, peaks = table(network, "stations"), table(network, "peaks")
    stations = stations.iloc[[index * len(stations) // count for index in range(count)]]
    peaks = peaks[peaks.station.isin(stations.station)]
    if network == "feh1000":
        # Of two peaks in one year the larger is the annual maximum, and one at or below zero is no peak.
        peaks = peaks.assign(size=peaks.peak_m3s.astype(float)).query("size > 0").sort_values("size")
        peaks = peaks.drop_duplicates(["station", "year"], keep="last").drop(columns="size").sort_index()
    invoke("init", project)
    stations.to_csv(project / f"data/{network}_stations.csv", index=False)
    peaks.to_csv(project / f"data/{network}_peaks.csv", index=False)
    return project


def pyextremes_cpu(resamples):
    """One GEV fit with bootstrap limits, on 60 Michigan peaks divided by their mean."""
    by_station = table("michigan", "peaks").dropna(subset="peak_cfs").groupby("station").peak_cfs
    values = next(peaks for _, peaks in by_station if len(peaks) >= 60).astype(float).to_numpy()[:60]
    extremes = pd.Series(values / values.mean(), pd.date_range("1950", periods=60, freq="YS"))
    started = sum(os.times()[:4])  # Its bootstrap runs in child processes.
    model = EVA.from_extremes(extremes)
    model.fit_model(model="MLE", distribution="genextreme")
    model.get_summary(return_period=[100], alpha=0.9, n_samples=resamples)
    return sum(os.times()[:4]) - started


def change_one_peak(project):
    path = project / "data/michigan_peaks.csv"
    peaks = pd.read_csv(path, dtype=str)
    peaks.loc[0, "peak_cfs"] = str(int(peaks.peak_cfs[0]) + 10)
    peaks.to_csv(path, index=False)


def row(work, ours, against, ratio, target, met):
    print(f"| {work} | {ours} | {against} | {ratio} | {target} | {'yes' if met else 'no'} |", flush=True)


def michigan(folder, count, resamples):
    project = make_project(folder / "michigan", "michigan", count)
    one = cold_build(project, jobs=1)
    site = contents(project / "site")
    two = cold_build(project, jobs=2)
    assert contents(project / "site") == site, "the number of workers changed the site"
    each, peer = one.cpu / count, pyextremes_cpu(resamples)
    row(
        "CPU time of one station in a network build", f"{each:.2f} s", f"pyextremes, {peer:.1f} s",
        f"1/{peer / each:.0f}", "under 1/25", each < peer / 25,
    )  # fmt: skip

    bare, changed, unchanged = [], [], []
    for _ in range(REPEATS):
        bare.append(measure([*MKDOCS, "--site-dir", str(folder / "bare")], project).wall)
        change_one_peak(project)
        changed.append(measure([*COMMAND, "build"], project).wall)
        unchanged.append(measure([*COMMAND, "build"], project).wall)
    mkdocs = statistics.median(bare)
    for work, times, limit in (("one station changed", changed, 1.3), ("nothing changed", unchanged, 0.25)):
        ours = statistics.median(times)
        row(
            f"Michigan ({count} stations), {work}", f"{ours:.1f} s", f"bare MkDocs, {mkdocs:.1f} s",
            f"{ours / mkdocs:.2f}", f"under {limit}", ours / mkdocs < limit,
        )  # fmt: skip
    gain = one.wall / two.wall
    row(
        "Michigan, two workers",
        f"{two.wall:.1f} s",
        f"one, {one.wall:.1f} s",
        f"{gain:.2f}",
        "1.6",
        gain >= 1.6,
    )


def feh(folder, few, many):
    seconds, sizes, memory = {}, {}, {}
    for count in (few, many):
        project = make_project(folder / f"feh{count}", "feh1000", count)
        cost = cold_build(project, jobs=2)
        size = sum(path.stat().st_size for path in (project / "site").rglob("*") if path.is_file())
        seconds[count], sizes[count], memory[count] = cost.wall / count, size / count / 1e3, cost.memory / 1e6
    name = f"FEH1000 ({many:,} stations)"
    for work, each, form in (("time a station", seconds, "{:.2f} s"), ("size a station", sizes, "{:.0f} KB")):
        ratio = each[many] / each[few]
        row(
            f"{name}, {work}", form.format(each[many]), f"{few} stations, {form.format(each[few])}",
            f"{ratio:.2f}", "under 1.3", ratio < 1.3,
        )  # fmt: skip
    row(f"{name}, size a station", f"{sizes[many]:.0f} KB", "", "", "under 750 KB", sizes[many] < 750)
    row(f"{name}, largest process", f"{memory[many]:.0f} MB", "", "", "under 1 GB", memory[many] < 1000)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--small", action="store_true")
    small = parser.parse_args().small
    print("| Work | Floodbook | Against | Ratio | Target | Met |\n|---|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        michigan(Path(folder), *((8, 50) if small else (123, 1000)))
        feh(Path(folder), *((4, 12) if small else (100, 1000)))


if __name__ == "__main__":
    main()
