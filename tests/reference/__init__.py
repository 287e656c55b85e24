"""Values from outside: `fits.json` holds fits made in R, and `papers.json` what five papers print."""

import json
from pathlib import Path

import numpy as np
from tests.locations import ROOT

R_FITS = json.loads(Path(__file__).with_name("fits.json").read_text(encoding="utf-8"))
PAPERS = json.loads(Path(__file__).with_name("papers.json").read_text(encoding="utf-8"))["papers"]


def printed_series(name):
    """The years and the peaks in m3/s that a paper prints, as the example project holds them."""
    table = np.loadtxt(ROOT / "data" / name / "peaks.csv", delimiter=",", skiprows=1)
    return table[:, 0], table[:, -1]
