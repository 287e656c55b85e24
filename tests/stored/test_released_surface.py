"""Each name that a release offered is still there. `releases/0.1.0.txt` lists those of commit ca41430."""

import shutil
from pathlib import Path

import pytest
from tests.locations import ROOT
from tests.stored import surface

import floodbook

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.txt"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)


def lost(release, kinds, present):
    released = {line for line in release.read_text("utf-8").splitlines() if line.split()[0] in kinds}
    assert released
    return sorted(released - set(present))


def test_commands_and_flags(release):
    assert lost(release, {"command"}, surface.commands()) == []


def test_python_names_and_parameters(release):
    assert lost(release, {"python"}, surface.python_names()) == []


def test_json_and_settings_keys(release):
    assert lost(release, {"json", "setting"}, surface.keys()) == []


def test_template_names(release):
    assert lost(release, {"template"}, surface.templates()) == []


@pytest.fixture(scope="module")
def example_site(tmp_path_factory):
    root = tmp_path_factory.mktemp("example")
    for folder in ("data", "site_src/manual"):
        shutil.copytree(ROOT / folder, root / folder)
    for path in (ROOT / "mkdocs.yml", *ROOT.glob("floodbook.toml")):
        shutil.copy(path, root)
    return floodbook.build(root).folder


def test_page_addresses_and_anchors(release, example_site):
    assert lost(release, {"address"}, surface.addresses(example_site)) == []
