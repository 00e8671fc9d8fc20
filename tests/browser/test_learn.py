import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, wait_for_player
from dsraco import solve
from dsraco.experiments.sweep import settings_of
from dsraco.practice.kinds import question_of
from dsraco.problem.catalogue import best_solution, reference_cost
from dsraco.solver.steps import walk_of
from tests import lessons
from tests.browser import actions as do
from tests.lessons import OURS

PICTURES = ".ds-bridge > .ds-card > svg, .ds-wall table, [data-plot^=map]"
# Goes back as soon as the next page has its address, and the server does not hear of it.
BACK_AT_ONCE = """() => {
  const push = history.pushState.bind(history);
  history.pushState = (...entry) => {
    push(...entry);
    WebSocket.prototype.send = () => {};
    history.back();
  };
}"""


@pytest.mark.lessons
def test_every_lesson_opens_with_its_picture_and_its_button(visit):
    page = visit("/learn")
    assert page.viewport_size == {"width": 1366, "height": 768}
    for lesson in map(lessons.lesson, OURS):
        page.goto(page.url.partition("?")[0] + f"?lesson={lesson.name}")
        starts = page.get_by_role("button", name="Run" if lesson.seeds else "Start").first
        last_choice = page.locator(".st-key-question").get_by_text(lesson.choices[-1], exact=True)
        for part in (page.get_by_role("heading", name=lesson.title), last_choice, starts):
            expect(part).to_be_in_viewport(ratio=1)
        expect(page.locator(PICTURES).first.locator("path").first).to_be_attached()
        for picture in page.locator(PICTURES).all():
            expect(picture).to_be_in_viewport(ratio=0.99)
            assert min(picture.bounding_box()[side] for side in ("width", "height")) > 200


@pytest.mark.lessons
@pytest.mark.parametrize("names", [OURS[:9], OURS[9:]], ids=["first half", "second half"])
def test_every_lesson_from_prediction_to_explanation(visit, names):
    page = visit(f"/learn?lesson={names[0]}")
    for lesson in map(lessons.lesson, names):
        if lesson.name != names[0]:
            do.press(page, f"Next lesson: {lesson.title}")
        expect(page.get_by_role("heading", name=lesson.title)).to_be_in_viewport()
        guess(page, lesson)
        try_the_experiment(page, lesson)
        for step in lesson.steps[1:]:
            do.press(page, "Next step")
            check_the_step(page, lesson, step)

    do.go_to(page, "Instances")
    expect(page).to_have_url(re.compile("/instances"))
    for step in (-1, -2):
        page.go_back()
        expect(page.get_by_role("heading", name=lesson.steps[step].title)).to_be_in_viewport()
    page.go_forward()
    expect(page.get_by_role("heading", name=lesson.steps[-1].title)).to_be_in_viewport()


def test_a_page_that_is_drawn_after_back_leaves_the_address_alone(visit):
    page = visit("/learn?lesson=pheromone&step=2")
    expect(page.get_by_role("button", name="Next step")).to_be_visible()
    lesson_address = page.url
    page.evaluate(BACK_AT_ONCE)
    page.get_by_role("link", name="Instances", exact=True).click()
    expect(page.locator("[data-plot^=map] path").first).to_be_attached()
    expect(page.get_by_role("button", name="Next step")).to_have_count(0)
    page.wait_for_timeout(1500)
    assert page.url == lesson_address


def guess(page, lesson):
    page.locator(".st-key-question").get_by_text(lesson.choices[0], exact=True).click()
    do.settled(page)


def try_the_experiment(page, lesson):
    if lesson.instance is None:
        try_the_bridge(page)
    elif lesson.seeds:
        do.press(page, "Run")
        runs = lesson.seeds * len(lesson.settings) * (1 + len(lesson.others))
        expect(page.get_by_text(f"{runs} of {runs} runs · finished")).to_be_visible(timeout=120_000)
        if lesson.others:
            expect(page.locator("[data-plot=gaps]")).to_contain_text("★")
        elif lesson.name == "evidence":
            check_the_evidence(page, lesson)
    else:
        do.start(page)
        if "pause_at" in lesson.options:
            wait_for_player(page, f"iteration === {lesson.options['pause_at']}")
        if lesson.options["opening"]:
            expect(page.locator(".ds-ants")).to_contain_text("by chance")
        settings = lesson.settings
        if lesson.axes:
            settings = [each.params for each in settings_of(settings[0], lesson.axes)]
        assert run_to_end(page) == [solve(lesson.instance, p).cost for p in settings]


def check_the_step(page, lesson, step):
    """Its text is on the screen together with the picture that it speaks of."""
    expect(page.get_by_role("heading", name=step.title, exact=True)).to_be_in_viewport()
    do.settled(page)
    expect(page.locator(".katex-error")).to_have_count(0)
    for formula in page.locator(".st-key-guide .katex-display").all():
        assert formula.evaluate("each => each.scrollWidth <= each.clientWidth + 2"), step.title
    if "at" in step.view and lesson.settings and not lesson.seeds:
        wait_for_player(page, f"iteration === {step.view['at']}", seconds=60)
    if step.view.get("panel") in ("ant", "operators"):
        expect(page.locator(".ds-inspector:visible")).to_be_in_viewport()
    if step.picture == "example":
        expect(page.locator(".ds-steps")).to_be_in_viewport()
    elif step.picture == "starters":
        assert b"TODO 1" in do.download(page, "aco.py")
    elif step.picture == "builder":
        expect(page.locator("[data-plot=builder] .point").first).to_be_visible()
        for node in walk_of(best_solution(lesson.by_hand.name).routes)[1:-1]:
            do.click_at(page, "builder", *lesson.by_hand.positions[node])
        expect(page.locator(".ds-says")).to_contain_text("equals the best known")
    elif step.title == "Try to save it":
        do.enter(page, "Pheromone, α", 1)
        do.apply(page)
        changed = lesson.settings[0].changed(changes={41: {"alpha": 1}})
        assert run_to_end(page) == [solve(lesson.instance, changed).cost]
    elif step.title == "What happened":
        verdict = "You were right" if lesson.answer == 1 else "Your guess was wrong"
        expect(page.get_by_text(verdict)).to_contain_text(lesson.choices[lesson.answer - 1])


@pytest.mark.lessons
def test_a_link_to_a_step_sets_its_picture_and_the_explanation_waits_for_a_guess(visit):
    lesson = lessons.lesson("ant-system")
    page = visit("/learn?lesson=ant-system&step=5")
    expect(page.locator(".ds-trails .ds-sum")).to_contain_text("τ after 2")
    page.get_by_text("This lesson in Python").click()
    expect(page.locator(".st-key-code code")).to_contain_text("def evaporate")
    page = visit("/learn?lesson=ant-system&step=99")
    expect(page.get_by_text("Guess first")).to_be_visible()
    expect(page.get_by_text("Pheromone did that")).to_have_count(0)
    page.get_by_text(lesson.choices[0], exact=True).click()
    expect(page.get_by_text("Pheromone did that")).to_be_visible()


def answer(page, text):
    do.settled(page)
    page.get_by_label("Your answer").fill(text)
    page.get_by_label("Your answer").press("Enter")


def test_practice_marks_answers_and_its_link_gives_a_class_the_same_questions(visit):
    page = visit("/learn?lesson=own-aco&step=4")
    do.press(page, "Test yourself")
    page.wait_for_url(re.compile(r"practice=length,choice,wheel,as&seed=\d+$"))
    seed = int(page.url.rpartition("=")[2])
    first, second = question_of("length", seed, 1), question_of("choice", seed, 2)
    answer(page, "<b>x")
    expect(page.get_by_text("'<b>x' is not a number")).to_be_visible()
    answer(page, str(first.slips["you forgot the leg back to the first city."]))
    expect(page.get_by_text("you forgot the leg back")).to_be_visible()
    expect(page.locator(".ds-steps")).to_contain_text(str(first.steps[-1]))
    do.press(page, "Next question")
    expect(page.get_by_text("Question 2 · 0 of 1 right")).to_be_visible()
    do.press(page, "Read again: Ant System on a TSP")
    expect(page.get_by_role("heading", name="How an ant chooses")).to_be_visible()
    do.press(page, "Practice")
    answer(page, f"{100 * second.answer:.3g}%".replace(".", ","))
    expect(page.get_by_text("Question 2 · 1 of 2 right")).to_be_visible()

    classmate = visit(f"/learn?{page.url.partition('?')[2]}")
    expect(classmate.get_by_text("Question 1")).to_be_visible()
    answer(classmate, str(first.answer))
    expect(classmate.get_by_text("Question 1 · 1 of 1 right")).to_be_visible()


def check_the_evidence(page, lesson):
    """The claims of this lesson, from its page. tests/ui/ has the other lessons' claims."""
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
