"""Neighbours in a project: the same numbers from every command, the pages, and what a change rebuilds."""

import json
import random
import shutil

import pandas as pd
import pytest
from tests.projects import contents, edit, invoke, write

import floodbook

NORTH, SOUTH = [f"0{number}" for number in range(1, 9)], ["south"]


def rows(station, spread=0.35, years=40):
    generator = random.Random(station)
    return "".join(f"{station},{1980 + n},{generator.lognormvariate(6, spread):.1f}\n" for n in range(years))


def project_at(root, more="", table=""):
    write(root / "floodbook.toml", '[analysis]\nneighbours = "auto"\n')
    write(root / "mkdocs.yml", "site_name: Rivers\n")
    write(
        root / "data/net_peaks.csv", "station,year,peak (m3/s)\n" + "".join(map(rows, NORTH + SOUTH)) + more
    )
    places = "".join(f"{each},50.{each},3,{400 + 20 * int(each)},\n" for each in NORTH)
    heading = "station,latitude,longitude,area_km2,capacity\n"
    write(
        root / "data/net_stations.csv", heading + places + "south,10,3,500,\nbridge,50.1,3,450,9000\n" + table
    )
    return root


def analysed(path, *flags):
    done = invoke("analyse", path, "--json", "-j1", *flags)
    assert done.exit_code == 0, done.stderr
    [result] = json.loads(done.stdout)["stations"]
    return result


def page(root, slug, name):
    return (root / "docs/stations" / slug / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def rivers(tmp_path_factory):
    root = project_at(tmp_path_factory.mktemp("rivers"))
    write(root / "data/lone.csv", "station,year,peak (m3/s)\n" + rows("its own id"))
    floodbook.generate(root)
    return root


def test_the_site_the_command_and_python_give_the_same_numbers(rivers):
    built = json.loads(page(rivers, "01", "results.json"))
    assert built["adopted"]["prior"] == "neighbours"
    assert "without_neighbours" in [case["kind"] for case in built["sensitivity"]]
    alone = analysed(rivers / "data/net_peaks.csv", "--station", "01")
    assert (alone["adopted"], alone["region"]) == (built["adopted"], built["region"])
    in_python = floodbook.analyse(rivers / "data/net_peaks.csv", station="01")
    assert in_python.adopted.design_flood.value == built["adopted"]["design_flood"]["value"]


def test_a_lone_file_is_not_its_own_neighbour_under_another_id(rivers):
    assert (
        analysed(rivers / "data/lone.csv")["region"]
        == json.loads(page(rivers, "lone", "results.json"))["region"]
    )


def test_the_case_without_neighbours_is_the_station_analysed_without_them(rivers):
    built = json.loads(page(rivers, "01", "results.json"))
    [case] = [case for case in built["sensitivity"] if case["kind"] == "without_neighbours"]
    alone = analysed(rivers / "data/net_peaks.csv", "--station", "01", "--neighbours", "none")
    assert alone["region"] is None
    assert case["design_flood"]["upper"] == alone["adopted"]["design_flood"]["upper"]


def test_the_technical_page_says_who_they_are_or_why_there_are_none(rivers):
    text = page(rivers, "01", "analysis.md")
    assert '<a href="../02/index.html">' in text
    assert all(words in text for words in ("H1", "Index-flood estimate", "region.svg"))
    south = json.loads(page(rivers, "south", "results.json"))
    assert (south["region"]["stood_down"], south["adopted"]["prior"]) == ("too_few", "general")
    assert "because too few other gauges" in page(rivers, "south", "analysis.md")


def test_a_site_with_no_gauge_has_its_pages_and_is_provisional_however_large_its_capacity(rivers):
    result = json.loads(page(rivers, "bridge", "results.json"))
    assert (result["basis"], result["years"], result["unit"]) == ("ungauged", 0, "m3/s")
    [capacity] = result["capacities"]
    assert capacity["verdict"] == "meets"
    assert "ungauged" in capacity["provisional_because"]
    assert (rivers / "docs/stations/bridge/brief.pdf").exists()
    assert " 0 years" not in page(rivers, "bridge", "index.md") + page(rivers, "bridge", "analysis.md")


def test_a_change_rebuilds_only_those_who_borrow_and_diff_names_it(rivers, tmp_path):
    root = shutil.copytree(rivers, tmp_path / "warm")
    edit(root / "data/net_stations.csv", "02,50.02,3,440,", "02,50.02,3,440,1500")
    assert floodbook.generate(root).analysed == ("02",)
    old = shutil.copy(root / "docs/results.json", tmp_path / "old.json")
    edit(root / "data/net_peaks.csv", "\n03,1980,", "\n03,1979,1100\n03,1980,")
    again = floodbook.generate(root).analysed
    assert {"01", "03"} <= set(again)
    assert "south" not in again
    report = invoke("diff", old, root / "docs/results.json").stdout
    assert "| 01 (by its neighbours) |" in report
    assert "| 01 | No change seen | 03 changed |" in report
    cold = shutil.copytree(root, tmp_path / "cold", ignore=shutil.ignore_patterns(".floodbook", "docs"))
    floodbook.generate(cold)
    assert contents(cold / "docs/stations") == contents(root / "docs/stations")


def test_a_pass_that_rests_on_unlike_neighbours_is_provisional(tmp_path):
    path = project_at(tmp_path, rows("flashy", 0.7, 20), "flashy,50.1,3,450,\n") / "data/net_peaks.csv"
    upper = analysed(path, "--station", "flashy")["requirements"][0]["assured"]
    result = analysed(path, "--station", "flashy", "--capacity", round(1.02 * upper))
    [capacity] = result["capacities"]
    assert capacity["verdict"] == "meets"
    assert "unlike_neighbours" in capacity["provisional_because"]


def test_a_list_is_followed_and_an_unknown_id_is_refused(rivers):
    path = rivers / "data/net_peaks.csv"
    region = analysed(path, "--station", "01", "--neighbours", "1, 2,03,SOUTH")["region"]
    assert [each["id"] for each in region["neighbours"]] == ["02", "03", "south"]
    done = invoke("analyse", path, "--station", "01", "--neighbours", "02,03,soutth")
    assert done.exit_code == 1
    assert 'Did you mean "south"?' in done.stderr


def test_without_a_prior_the_neighbours_are_shown_but_not_used(rivers):
    result = analysed(rivers / "data/net_peaks.csv", "--station", "01", "--prior", "none")
    assert (result["adopted"]["prior"], result["region"]["stood_down"]) == ("none", "no_prior")
    assert result["region"]["growth"]


def test_a_site_with_no_gauge_and_no_neighbours_has_a_reason(tmp_path):
    path = project_at(tmp_path, table="island,-40,3,450,100\n") / "data/net_peaks.csv"
    assert analysed(path, "--station", "island")["no_estimate"] == "no_neighbours"


def test_a_listed_region_gives_the_statistics_of_lmomrfa(shared):
    expected = json.loads((shared / "data/network/lmomrfa_expected.json").read_text())["michigan"]
    peaks = pd.read_csv(shared / "data/network/michigan_peaks.csv", dtype={"station": str, "codes": str})
    peaks = peaks[~peaks.codes.str.contains("7", na=False)][["station", "water_year", "peak_cfs"]]
    first, periods = next(iter(expected["D"])), [1 / (1 - each) for each in expected["growth_F"]]
    region = floodbook.analyse(
        peaks, station=first, neighbours=list(expected["D"]), return_periods=periods
    ).region
    found = {first: region.discordancy} | {each.id: each.discordancy for each in region.neighbours}
    assert found == pytest.approx(expected["D"], rel=1e-3)
    assert region.heterogeneity[0] == pytest.approx(expected["H"][0], abs=3 * expected["sd_H"][0])
    for family, growth in expected["growth"].items():
        assert region.goodness_of_fit[family] == pytest.approx(
            expected["Z"][family], abs=3 * expected["sd_Z"][family]
        )
        factors = {row.return_period: row.factors[family] for row in region.growth}
        assert [factors[period] for period in periods] == pytest.approx(growth, rel=1e-4)
