import sys

from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, serving
from dsraco import Params, read_instance, solve
from dsraco.paths import ROOT
from dsraco.solver.plugins import load_plugins, read_plugin
from tests.browser import actions as do

BROKEN = """import dsraco
def broken(tau, colony):
    tau[99, 99] = 1
dsraco.register("broken", base="aco", update=broken)
"""


def test_a_rule_of_ones_own_works_wherever_a_built_in_one_does(visit, apart, registry, tmp_path):
    example = ROOT / "examples" / "best_only.py"
    (tmp_path / "broken.py").write_text(BROKEN, encoding="utf-8")
    command = [sys.executable, "-m", "dsraco", "app", "--no-browser", "--host", "127.0.0.1"]
    command += ["--plugin", example, "--plugin", tmp_path / "broken.py", "--port"]
    load_plugins([read_plugin(example)])
    instance, mine = read_instance("Ours-A-n32-k5"), Params(algorithm="best-only", iterations=80)
    with serving(command, extra=apart) as server:
        page = visit(f"{server.url}/?iterations=80")
        do.select(page, "Algorithm", "broken")
        button(page, "Start").click()
        expect(page.locator(".ds-notice")).to_contain_text("broken.py, line 3: tau[99, 99] = 1")

        do.select(page, "Algorithm", "best-only")
        do.start(page)
        assert run_to_end(page) == [solve(instance, mine).cost]
        do.seek(page, 33)
        button(page, "Trails").click()
        expect(page.locator(".ds-trails .ds-sum")).to_contain_text("τ after 33")
        button(page, "One ant").click()
        expect(page.locator(".ds-equation")).to_contain_text("sum over F")

        do.press(page, "Pin to Compare")
        expect(page.locator(".ds-lane > b")).to_have_text(["ACO", "best-only"])
        do.start(page)
        assert run_to_end(page)[1] == solve(instance, mine).cost
        do.tab(page, "Many seeds")
        do.press(page, "Run")
        expect(
            page.get_by_text("of pairings").or_(page.get_by_text("pairings split"))
        ).to_be_visible()
        page.close()
        assert "Traceback" not in server.log()
