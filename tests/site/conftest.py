"""One project is built once, and each test takes a copy with its site and cache."""

import shutil
import sys

import pytest
from tests.projects import contents, edit, invoke, network_csv, station_csv, write

import floodbook


@pytest.fixture(scope="session", autouse=True)
def _compiled_once(tmp_path_factory):
    """Where bytecode may not be written, each of the many processes here would compile every library anew."""
    with pytest.MonkeyPatch.context() as patch:
        if sys.dont_write_bytecode:
            patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
            patch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.mktemp("bytecode")))
        yield


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A weir with a capacity, and two gauges that share a file. None depends on another."""
    root = tmp_path_factory.mktemp("built") / "project"
    invoke("init", root)
    edit(root / "floodbook.toml", 'neighbours = "auto"', 'neighbours = "none"')
    write(root / "data/weir/peaks.csv", station_csv(1))
    write(root / "data/weir/station.toml", 'name = "Mill Weir"\n[[capacities]]\nvalue = 1000\n')
    write(root / "data/gauges.csv", network_csv("east", "west"))
    floodbook.build(root)
    return root


@pytest.fixture(scope="session")
def good_site(built):
    return contents(built / "site")


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "project")
