"""The files that belong to the whole site: the overview, the reference pages and the downloads."""

from floodbook.assessment.result.summary import Network, most_at_risk_first
from floodbook.records.units import convert
from floodbook.report.figures import network_figures
from floodbook.report.maps.layout import lay_out_map
from floodbook.report.workbook import render_workbook
from floodbook.wording.templates import Templates

PAGES = {
    "index.md": "overview.md.jinja",
    "methods.md": "methods.md.jinja",
    "glossary.md": "glossary.md.jinja",
}


def render_network(network: Network, templates: Templates) -> dict[str, bytes]:
    """The files by path in the site, with a page in the place of each station that is missing."""
    files = network_figures(network, templates) | {
        "results.json": network.model_dump_json().encode() + b"\n",
        "results.xlsx": render_workbook(network, templates),
    }
    stations = sorted(network.stations, key=most_at_risk_first)
    context = {
        "stations": stations,
        "gaps": network.gaps,
        "files": sorted(files),
        "map": lay_out_map(stations),
        "cumecs": {s.unit: convert(1.0, s.unit, "m3/s") for s in stations if s.unit},
    }
    pages = {page: templates.render(name, **context) for page, name in PAGES.items()}
    for gap in network.gaps:
        pages[f"stations/{gap.slug}/index.md"] = templates.render("gap.md.jinja", gap=gap)
    return files | {path: text.encode() for path, text in pages.items()}
