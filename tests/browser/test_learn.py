import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, wait_for_player
from dsraco import solve
from dsraco.experiments.sweep import settings_of
from dsraco.problem.catalogue import best_solution, reference_cost
from dsraco.solver.steps import walk_of
from tests import lessons
from tests.browser import actions as do
from tests.lessons import OURS


@pytest.mark.lessons
def test_every_lesson_from_prediction_to_explanation(visit):
    page = visit("/learn")
    for number, lesson in enumerate(map(lessons.lesson, OURS)):
        if number:
            do.press(page, f"Next: {lesson.title}")
        expect(page.get_by_role("heading", name=lesson.title)).to_be_in_viewport()
        expect(page.locator(".katex-display")).to_have_count(1)
        expect(page.get_by_text("Make your prediction above")).to_be_visible()
        if lesson.build:
            for node in walk_of(best_solution(lesson.instance.name).routes)[1:-1]:
                do.click_at(page, "builder", *lesson.instance.positions[node])
            expect(page.locator(".ds-says")).to_contain_text("equals the best known")
        if lesson.instance is None:
            try_the_bridge(page)
        elif lesson.others:
            do.press(page, "Run")
            expect(page.get_by_text("70 of 70 runs · finished")).to_be_visible()
            expect(page.locator("[data-plot=gaps]")).to_contain_text("★")
        elif lesson.name == "other-methods":
            do.press(page, "Run")
            expect(page.get_by_text("40 of 40 runs · finished")).to_be_visible()
        elif lesson.seeds:
            do.press(page, "Run")
            check_the_evidence(page, lesson)
        else:
            do.start(page)
            if "pause_at" in lesson.options:
                wait_for_player(page, f"iteration === {lesson.options['pause_at']}")
            if lesson.options.get("panel") in ("ant", "operators"):
                expect(page.locator(".ds-inspector:visible")).to_be_visible()
            settings = lesson.settings
            if lesson.axes:
                settings = [each.params for each in settings_of(settings[0], lesson.axes)]
            if lesson.controls:
                do.enter(page, "Pheromone, α", 1)
                do.apply(page)
                settings = [settings[0].changed(changes={41: {"alpha": 1}})]
            assert run_to_end(page) == [solve(lesson.instance, p).cost for p in settings]
        if lesson.starters:
            assert b"TODO 1" in do.download(page, "aco.py")
        if number in (0, 1, 7):  # with right and wrong answers, and both kinds of plain Python
            answer_and_read(page, lesson)

    titles = [lessons.lesson(name).title for name in OURS]
    do.go_to(page, "Instances")
    for title in (-1, -2, -3):
        page.go_back()
        expect(page.get_by_role("heading", name=titles[title])).to_be_in_viewport()
    page.go_forward()
    expect(page.get_by_role("heading", name=titles[-2])).to_be_in_viewport()


def answer_and_read(page, lesson):
    page.locator(".st-key-prose-question").get_by_text(lesson.choices[0], exact=True).click()
    do.press(page, "Show the explanation")
    verdict = "Your prediction holds" if lesson.answer == 1 else "Not quite"
    expect(page.get_by_text(verdict)).to_contain_text(lesson.choices[lesson.answer - 1])
    if lesson.code:
        page.get_by_text("This lesson in Python").click()
        expect(page.locator(".st-key-code code")).to_contain_text("def ")
        page.get_by_text("This lesson in Python").click()


def check_the_evidence(page, lesson):
    """The claims of this lesson, from its page. tests/ui/ has the other lessons' claims."""
    expect(page.get_by_text("30 of 30 runs · finished")).to_be_visible(timeout=120_000)
    rows = page.locator(".ds-table tr").all_inner_texts()[1:]
    three, one, plus = (np.array(row.split("\t")[1:], float) for row in rows)
    assert lessons.answer("evidence") == "No, each will win with some"
    assert three[0] < one[0] and (one < three).any()
    assert set(plus) == {909} == {reference_cost(lesson.instance)}
    verdicts = ["no real difference between 1 elite and 3 elites", *["DSRACO+ really is"] * 2]
    expect(page.locator(".st-key-verdicts .ds-note")).to_contain_text(verdicts)


def try_the_bridge(page):
    button(page, "Start").click()
    expect(page.locator(".ds-bridge .ds-back").first).to_be_visible()  # an ant is on its way home
    button(page, "Pause").click()
    page.get_by_label("The lower branch opens late").check()
    expect(page.locator(".ds-bridge svg").first).to_contain_text("closed")
    button(page, "Run 100 colonies").click()
    expect(page.locator(".ds-says")).to_contain_text("and 100 on the upper one")
