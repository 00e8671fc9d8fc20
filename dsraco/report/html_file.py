"""Findings as one HTML file that opens offline, to hand in."""

import base64
from html import escape
from string import Template
from typing import Any

from dsraco import __version__
from dsraco.charts.animation import inlined_modules
from dsraco.charts.style import in_light_theme, script_json
from dsraco.paths import ASSETS, plotly_script
from dsraco.report.findings import Chart, Findings
from dsraco.report.table_text import FILE_FORMATS, rows_html
from dsraco.report.tables import Table

_OPEN_ROWS = 30  # a longer table starts folded


def report_html(findings: Findings) -> bytes:
    verdicts = (f'<p class="{each.kind}">{escape(each.text)}</p>' for each in findings.verdicts)
    page = Template((ASSETS / "report.html").read_text(encoding="utf-8")).substitute(
        question=escape(findings.question),
        verdicts="".join(verdicts),
        setup="".join(f"<p>{escape(sentence)}</p>" for sentence in findings.setup),
        settings=_table(findings.settings, is_open=True),
        wall=_wall(findings.wall) if findings.wall else "",
        charts="".join(map(_chart, findings.charts)),
        tables="".join(_table(each, len(each.rows) <= _OPEN_ROWS) for each in findings.tables),
        plan=escape(findings.plan),
        plan_link=_link("plan.toml", "plan.toml", findings.plan.encode(errors="replace")),
        command=escape(findings.command),
        version=__version__,
        plotly=plotly_script().read_text(encoding="utf-8"),
        describe=(ASSETS / "js" / "describe.js").read_text(encoding="utf-8"),
        figures=script_json([in_light_theme(each.figure) for each in findings.charts]),
    )
    return page.encode("utf-8", errors="replace")


def _wall(picture: dict[str, Any]) -> str:
    """The app's own scripts draw it."""
    return Template((ASSETS / "report-wall.html").read_text(encoding="utf-8")).substitute(
        name=escape(picture["scene"]["name"]),
        style=(ASSETS / "css" / "wall.css").read_text(encoding="utf-8"),
        modules=script_json({"imports": inlined_modules()}),
        picture=script_json(picture),
    )


def _chart(chart: Chart) -> str:
    caption = f"<figcaption><b>{escape(chart.title)}.</b> {escape(chart.caption)}</figcaption>"
    box = f'<div style="height:{chart.height}px"></div>'
    return f'<figure class="one-of-{chart.in_a_row}">{caption}{box}</figure>'


def _table(table: Table, is_open: bool) -> str:
    links = " · ".join(
        _link(label, f"{table.name}.{suffix}", write(table.rows))
        for label, (suffix, write) in FILE_FORMATS.items()
    )
    return (
        f"<details{' open' if is_open else ''}><summary>{escape(table.title)}</summary>"
        f'{rows_html(table.rows)}<p class="files">{links}</p></details>'
    )


def _link(label: str, filename: str, content: bytes) -> str:
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    return f'<a download="{filename}" href="{address}">{label}</a>'
