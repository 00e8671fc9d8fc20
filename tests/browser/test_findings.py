"""From an empty page to a report: across instances, and by tuning."""

import html
import re

from playwright.sync_api import expect

from dsraco.cli import main
from dsraco.problem.generator import generate_tsp
from dsraco.problem.io.writing import vrp_text
from tests.browser import actions as do


def test_from_an_empty_page_to_reports_whose_plans_repeat_them(visit, tmp_path, capsys):
    page = visit("/compare")
    do.tab(page, "Many instances")
    do.select(page, "Instances", "Your files")
    expect(page.get_by_role("alert")).to_contain_text("at least two instances")
    files = {f"{k}.tsp": vrp_text(generate_tsp(14 + k, seed=k)) for k in range(6)} | {
        "bad.tsp": "?"
    }
    page.locator("[data-testid=stSidebar] input[type=file]").set_input_files(
        [
            {"name": name, "mimeType": "text/plain", "buffer": t.encode()}
            for name, t in files.items()
        ]
    )
    expect(page.get_by_role("alert").first).to_contain_text("bad.tsp")
    do.select(page, "Budget of a run", "Equal evaluations")
    do.enter(page, "Evaluations", 20_000)
    do.press(page, "Run")
    verdicts = page.locator(".st-key-verdicts .ds-note")
    expect(verdicts.last).to_contain_text("equal in evaluations")
    expect(verdicts.first).to_contain_text("No best cost is known for 6")
    do.tab(page, "CPU seconds")
    expect(page.locator("[data-plot=targets]")).to_contain_text("CPU seconds (log scale)")
    assert do.download(page, "LaTeX").startswith(rb"\begin{tabular}")

    def repeat(command, verdict):
        report = do.download(page, "Report")
        plan = re.search(r"<pre[^>]*>(.*?)</pre>", report.decode(), re.S)[1]
        (tmp_path / f"{command}.toml").write_text(html.unescape(plan), encoding="utf-8")
        assert main([command, str(tmp_path / f"{command}.toml")]) == 0
        assert verdict in capsys.readouterr().out
        (tmp_path / "report.html").write_bytes(report)
        opened = visit((tmp_path / "report.html").as_uri(), offline=True)
        expect(opened.get_by_text(verdict)).to_be_visible()
        expect(opened.locator(".js-plotly-plot")).to_have_count(opened.locator("figure").count())
        opened.close()

    repeat("experiment", verdicts.first.inner_text())

    do.tab(page, "Tune")
    do.enter(page, "Iterations, MI", 5)
    do.enter(page, "Trials", 3)
    expect(page.get_by_role("alert").last).to_contain_text("cannot tell anything")
    do.enter(page, "Trials", 14)
    page.locator("[data-testid=stBaseButton-primary]").click()
    expect(verdicts.first).to_contain_text("On 2 held-back instances")
    repeat("tune", verdicts.first.inner_text())
    beta = re.search(r"β = ([\d.e-]+),", verdicts.nth(1).inner_text())[1]
    do.press(page, "Race it against the default")
    expect(page.locator(".ds-lane")).to_have_count(2)
    do.tab(page, "Tune")
    do.press(page, "Open the winner on Solve")
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value(beta)
