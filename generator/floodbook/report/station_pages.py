"""Every file of one station's folder in the site."""

import json

from floodbook.assessment.result.evidence import ChanceTable
from floodbook.assessment.result.station import Result
from floodbook.report.brief import render_brief
from floodbook.report.downloads import station_downloads
from floodbook.report.figures import station_figures
from floodbook.wording.templates import Templates

PAGES = {"index.md": "assessment.md.jinja", "analysis.md": "analysis.md.jinja"}
# The calculator prints two figures, and must tell apart a capacity and the row next to it.
CALCULATOR_FIGURES = 6


def render_station(result: Result, templates: Templates) -> dict[str, bytes]:
    """The pages, figures, downloads and brief, by file name."""
    figures = station_figures(result, templates)
    files = figures | station_downloads(result)
    if result.adopted and result.capacities:
        files["brief.pdf"] = render_brief(result, figures, templates)
    context = {
        "result": result,
        "files": sorted(files),
        "verdict": templates.paragraphs("verdict.txt.jinja", result=result),
        "chances_json": _calculator_table(result.chances) if result.chances else "",
    }
    return files | {page: templates.render(name, **context).encode() for page, name in PAGES.items()}


def _calculator_table(table: ChanceTable) -> str:
    rounded = json.loads(
        table.model_dump_json(), parse_float=lambda text: float(f"{float(text):.{CALCULATOR_FIGURES}g}")
    )
    return json.dumps(rounded, separators=(",", ":"))
