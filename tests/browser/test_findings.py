"""From a page to a report and the command line: on one instance, across many, and by tuning."""

import csv
import html
import re

from playwright.sync_api import expect

from dsraco.cli import main
from dsraco.problem.generator import generate_tsp
from dsraco.problem.io.writing import vrp_text
from dsraco.report.table_text import cell_text
from tests.browser import actions as do


def table_in(html_text, title):
    """The cells of the first table whose header has this title, without the two times."""
    table = next(t for t in re.findall(r"<table.*?</table>", html_text, re.S) if title in t)
    rows = [re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in table.split("<tr>")[1:]]
    return [row[:9] + row[11:] for row in rows[1:]]


def test_the_page_the_report_and_the_command_give_the_same_numbers_and_verdicts(
    visit, tmp_path, capsys
):
    """Five settings, of which one sometimes misses the fleet limit, and a target of the user's."""
    query = "instance=Ours-P-n13-k4&vehicles=4&iterations=1&mode=sweep&seeds=7&x=ants:1,3,9,30,90"
    page = visit(f"/compare?{query}")
    expect(page.get_by_text("35 of 35 runs · finished")).to_be_visible()
    do.enter(page, "Target gap, %", 9)
    expect(page.get_by_text("a success is a gap of at most 9%")).to_be_visible()
    page.get_by_text("Each pair on each instance").click()
    expect(page.get_by_role("columnheader", name="Worse")).to_be_visible()
    shown, report = page.content(), do.download(page, "Report").decode()
    (tmp_path / "plan.toml").write_bytes(do.download(page, "Plan TOML"))
    assert main(["experiment", str(tmp_path / "plan.toml")]) == 0

    for name, title in (("summary", "Success %"), ("tests", "Worse")):
        written = (tmp_path / "plan-results" / f"{name}.csv").read_text(encoding="utf-8-sig")
        rows = [list(map(as_shown, row)) for row in csv.reader(written.splitlines())]
        commands = [row[:9] + row[11:] for row in rows[1:]]
        assert table_in(shown, title) == table_in(report, title) == commands
    summary = table_in(shown, "Success %")
    assert summary[0][3] != "0" and len({row[8] for row in summary}) > 2
    *verdicts, on_budgets = page.locator(".st-key-verdicts .ds-note").all_inner_texts()
    assert "really is better than" in verdicts[0] and "no solution" in verdicts[1]
    printed = capsys.readouterr().out
    assert all(text in html.unescape(report) and text in printed for text in verdicts)
    assert on_budgets in html.unescape(report) and "90.0 times the evaluations" in printed


def as_shown(cell):
    words = {"": None, "True": True, "False": False}
    is_number = re.fullmatch(r"[\d.]+(e-\d+)?", cell)
    return cell_text(float(cell) if is_number else words.get(cell, cell))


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
    expect(verdicts.first).not_to_contain_text("No best cost is known")  # all six are proven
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
