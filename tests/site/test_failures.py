"""Bad input and damaged state leave the last good site whole, and the next run recovers."""

import errno
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from tests.projects import COMMAND, contents, edit, invoke, run, station_csv, write

import floodbook
from floodbook import InputError
from floodbook.report import station_pages
from floodbook.site.caching.cache import remove

BAD_NUMBER = "year,peak (m3/s)\n1990,12\n1991,1O4\n1992,15\n1993,17\n"


def break_two_stations(project):
    write(project / "data/typo.csv", BAD_NUMBER)
    edit(project / "data/weir/station.toml", "value", "valeu")


def test_every_error_is_listed_and_nothing_is_written(project, good_site):
    pages = contents(project / "site_src")
    break_two_stations(project)
    done = invoke("build", project)
    assert (done.exit_code, done.stdout) == (1, "")
    assert "typo.csv" in done.stderr
    assert "valeu" in done.stderr
    assert (contents(project / "site"), contents(project / "site_src")) == (good_site, pages)


def test_keep_going_publishes_the_rest_with_a_page_on_each_gap(project, good_site):
    break_two_stations(project)
    done = invoke("build", project, "--keep-going")
    assert done.exit_code == 0
    assert "2 left out" in done.stderr
    network = json.loads((project / "site/results.json").read_bytes())
    assert [gap["id"] for gap in network["gaps"]] == ["typo", "weir"]
    assert str(project) not in json.dumps(network)
    assert "1O4" in (project / "site/stations/typo/index.html").read_text("utf-8")
    assert [path.name for path in (project / "site/stations/weir").iterdir()] == ["index.html"]

    (project / "data/typo.csv").unlink()
    edit(project / "data/weir/station.toml", "valeu", "value")
    floodbook.build(project)
    assert contents(project / "site") == good_site


def test_a_fault_in_one_station_is_an_error_like_any_other(project, good_site, monkeypatch):
    write(project / "data/new.csv", station_csv(2))
    monkeypatch.setattr(station_pages, "render_station", lambda *_: 1 / 0)
    done = invoke("build", project)
    assert done.exit_code == 1
    assert "station new could not be analysed. This is a fault in Floodbook (ZeroDivisionError" in done.stderr
    assert contents(project / "site") == good_site
    assert [gap.id for gap in floodbook.generate(project, keep_going=True).gaps] == ["new"]


@pytest.mark.parametrize("template", ["assessment.md.jinja", "overview.md.jinja"])
def test_a_template_error_never_replaces_the_site_even_with_keep_going(project, good_site, template):
    (project / "data/gauges.csv").unlink()
    write(project / "templates" / template, "# Title\n{{ no_such_name }}\n")
    with pytest.raises(InputError, match=f"templates/{template} line 2"):
        floodbook.build(project, keep_going=True)
    assert contents(project / "site") == good_site


@pytest.mark.parametrize("lost", [[], [".floodbook"], ["site", "site_src", ".floodbook/generated.json"]])
def test_the_site_stays_when_every_station_has_vanished(project, lost):
    (project / "data").rename(project / "records")
    for name in lost:  # The last is what a runner has.
        remove(project / name)
    before = {name: sha256 for name, sha256 in contents(project).items() if name != ".floodbook/lock"}
    for command in ("check", "build", "generate"):
        done = invoke(command, project)
        assert (done.exit_code, "To start afresh, delete site/ and .floodbook/" in done.stderr) == (1, True)
    assert before.items() <= contents(project).items()
    for name in ("site", ".floodbook"):
        remove(project / name)
    assert floodbook.generate(project).stations == ()


def test_a_broken_link_stops_the_build(project, good_site):
    write(project / "site_src/stations/notes.md", "[Nowhere](../methods.md#nowhere)\n")
    with pytest.raises(InputError, match=r"stations/notes\.md.*#nowhere"):
        floodbook.build(project)
    assert contents(project / "site") == good_site
    assert not (project / ".floodbook/staging").exists()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("site_name: [\n", "mkdocs.yml line 2"),
        ("", "holds no settings"),
        pytest.param("a: " + "[" * 3000 + "]" * 3000, "too deeply", id="deep"),
        ("a: &a [*a]\n", "too deeply"),
        ("a: 2020-13-45\n", "in quotation marks"),
        ("INHERIT: absent.yml\n", "absent.yml"),
        ("site_name: A\ndocs_dir: site_src\nsite_dir: .\n", "site_dir overlaps"),
        ("site_name: A\ndocs_dir: site_src\nsite_dir: data/site\n", "site_dir overlaps"),
        ("site_name: A\ndocs_dir: data\n", "docs_dir overlaps"),
        ("site_name: A\ndocs_dir: site_src\ntheme: absent\n", "absent"),
    ],
)
def test_a_bad_mkdocs_yml_is_explained(project, good_site, settings, message):
    write(project / "mkdocs.yml", settings)
    with pytest.raises(InputError, match=message):
        floodbook.build(project)
    assert contents(project / "site") == good_site


def test_a_damaged_cache_is_rebuilt(project, good_site):
    entries = sorted(path for path in (project / ".floodbook/cache").iterdir() if path.is_file())
    for path in (*project.glob(".floodbook/cache/*/*"), *project.glob(".floodbook/compiled/*/*/*")):
        if path.is_file():
            path.write_bytes(path.read_bytes()[:-1])
    sound = [path.read_bytes() for path in entries]
    entries[0].write_bytes(sound[0][:1000])
    entries[1].write_bytes(sound[1][:500] + bytes([sound[1][500] ^ 1]) + sound[1][501:])
    entries[2].write_bytes(sound[3])
    entries[3].write_bytes(b"")
    entries[4].unlink()
    entries[4].mkdir()
    (project / ".floodbook/built").write_bytes(b"\xff\x00")
    shutil.rmtree(project / "site_src")
    assert floodbook.build(project).analysed == ("east", "weir", "west")
    assert contents(project / "site") == good_site
    assert [path.read_bytes() for path in entries] == sound


@pytest.mark.skipif(sys.platform == "win32", reason="needs setrlimit")
def test_a_limit_on_file_size_is_explained(project, good_site):
    write(project / "site_src/notice.txt", "new")
    limited = "import resource as r, floodbook.cli as c; r.setrlimit(r.RLIMIT_FSIZE, (9999, 9999)); c.main()"
    done = run("build", project, command=(sys.executable, "-B", "-c", limited))
    assert done.returncode == 1
    assert "Free some space" in done.stderr
    assert "Traceback" not in done.stderr
    assert contents(project / "site") == good_site


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_protected_folder_stays_so_and_an_unreadable_one_is_not_skipped(project, require):
    command = COMMAND
    if os.geteuid() == 0:  # Root ignores permissions unless it gives up the right to.
        require(shutil.which("setpriv"), "needs setpriv when run as root")
        command = ("setpriv", "--bounding-set=-dac_override,-dac_read_search", *COMMAND)
    private = write(project / "site/private/notes.txt", "Mine").parent
    private.chmod(0o500)
    write(project / "site_src/notice.txt", "new")
    done = run("build", project, command=command)
    assert done.returncode == 0, done.stderr
    assert (private.stat().st_mode & 0o777, (private / "notes.txt").read_text()) == (0o500, "Mine")
    assert not (project / ".floodbook/staging").exists()

    (project / "templates").mkdir(mode=0)
    done = run("build", project, command=command)
    (project / "templates").rmdir()
    assert done.returncode == 1
    assert re.search("templates: .*Permission denied", done.stderr)


@pytest.mark.parametrize(
    "place", [".floodbook/cache", ".floodbook/cache/html", "site_src", ".floodbook/staging"]
)
def test_a_full_disk_leaves_the_site_whole_and_the_next_run_recovers(project, good_site, monkeypatch, place):
    write_bytes = Path.write_bytes

    def write_half(path, content):
        if not path.is_relative_to(project / place):
            return write_bytes(path, content)
        write_bytes(path, content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    shutil.rmtree(project / "data/weir")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_half)
        with pytest.raises(InputError, match=r"No space left on device\. Free some space"):
            floodbook.build(project)
    assert contents(project / "site") == good_site
    assert floodbook.build(project).stations == ("east", "west")
    assert not list(project.glob("site*/stations/weir"))
