from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, wait_for_player
from dsraco import solve
from dsraco.problem.catalogue import best_solution
from dsraco.solver.steps import walk_of
from dsraco.ui.learn.lessons import lesson_files, read_lesson
from tests.browser import actions as do


def test_every_lesson_from_prediction_to_explanation(visit):
    page = visit("/learn")
    for number, (name, path) in enumerate(lesson_files().items()):
        lesson = read_lesson(name, path)
        if number:
            do.press(page, f"Next: {lesson.title}")
        expect(page.get_by_role("heading", name=lesson.title)).to_be_in_viewport()
        do.settled(page)
        expect(page.locator(".katex-display")).to_have_count(1)
        expect(page.get_by_text("Make your prediction above")).to_be_visible()
        page.locator(".st-key-prose-question").get_by_text(lesson.choices[0], exact=True).click()
        do.settled(page)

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
        elif lesson.seeds:
            do.press(page, "Run")
            expect(page.get_by_text("no real difference between")).to_be_visible(timeout=120_000)
        else:
            do.start(page)
            if "pause_at" in lesson.options:
                wait_for_player(page, f"iteration === {lesson.options['pause_at']}")
            if lesson.options.get("panel") in ("ant", "operators"):
                expect(page.locator(".ds-inspector:visible")).to_be_visible()
            assert run_to_end(page) == [solve(lesson.instance, p).cost for p in lesson.settings]

        if lesson.code:
            page.get_by_text("This lesson in Python").click()
            expect(page.locator(".st-key-code code")).to_contain_text("def ")
            page.get_by_text("This lesson in Python").click()
        do.press(page, "Show the explanation")
        verdict = "Your prediction holds" if lesson.answer == 1 else "Not quite"
        expect(page.get_by_text(verdict)).to_contain_text(lesson.choices[lesson.answer - 1])
    assert number == 15

    titles = [read_lesson(*each).title for each in lesson_files().items()]
    do.go_to(page, "Instances")
    for title in (-1, -2, -3):
        page.go_back()
        expect(page.get_by_role("heading", name=titles[title])).to_be_in_viewport()
    page.go_forward()
    expect(page.get_by_role("heading", name=titles[-2])).to_be_in_viewport()


def try_the_bridge(page):
    button(page, "Start").click()
    expect(page.locator(".ds-bridge .ds-back").first).to_be_visible()  # an ant is on its way home
    button(page, "Pause").click()
    page.get_by_label("The lower branch opens late").check()
    expect(page.locator(".ds-bridge svg").first).to_contain_text("closed")
    button(page, "Run 100 colonies").click()
    expect(page.locator(".ds-says")).to_contain_text("and 100 on the upper one")
