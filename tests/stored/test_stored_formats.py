"""Files as each format version wrote them. Every later release must open them, so never regenerate them."""

import gzip
import json
from pathlib import Path

import pytest
from tests.projects import invoke

import floodbook

VERSIONS = sorted(Path(__file__).parent.glob("version-*"))
pytestmark = pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)


def stored_result(folder):
    return gzip.decompress((folder / "station-results.json.gz").read_bytes())


def keys(value, path=""):
    """Every key, as a path without list positions."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        return {path}.union(*(keys(item, f"{path}/{key}") for key, item in value.items()))
    return {path}


def test_the_settings_still_apply_and_the_result_keeps_every_key(folder):
    stored = json.loads(stored_result(folder))
    now = json.loads(floodbook.analyse(folder / "data/weir").model_dump_json())
    assert keys(stored) - keys(now) == set()
    assert [now[key] for key in ("standard", "country", "years")] == [
        stored[key] for key in ("standard", "country", "years")
    ]


def test_the_result_opens_whole(folder):
    reopened = floodbook.Result.model_validate_json(stored_result(folder))
    assert json.loads(reopened.model_dump_json(exclude_unset=True)) == json.loads(stored_result(folder))


def test_the_change_report_reads_both_kinds_of_result(folder, tmp_path):
    (tmp_path / "results.json").write_bytes(stored_result(folder))
    done = invoke("diff", folder / "site-results.json", tmp_path / "results.json")
    assert done.exit_code == 0
    assert "No changes in the results of 1 station" in done.stdout
