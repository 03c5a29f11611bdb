"""A report as one HTML file that needs nothing else."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from tsunamiwarn.analysis.evaluation.report.model import Report, Table

_MOST_ROWS = 500
_OPEN_ROWS = 30


def to_html(report: Report) -> bytes:
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.tests["table"] = lambda part: isinstance(part, Table)
    templates.filters["base64"] = lambda content: b64encode(content).decode()
    parts = [part for part in report.parts if not isinstance(part, Table) or part.in_page]
    page = templates.get_template("page.html.j2")
    text = page.render(report=report, parts=parts, most_rows=_MOST_ROWS, open_rows=_OPEN_ROWS)
    return text.encode(errors="replace")
