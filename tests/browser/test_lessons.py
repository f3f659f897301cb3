"""How the lessons open and fit. ``tests/dashboard/test_lessons.py`` has what they claim."""

from playwright.sync_api import expect

from tests.browser.driving import count_lessons, link, press, wait_for_generation


def test_a_lesson_replaces_the_settings_and_plays(visit):
    page = visit("tab=lessons&B=5")
    press(page, "Race the two fronts")
    expect(page.locator(".lesson h2")).to_have_text("Pulled and pushed")
    assert (link(page)["B"], link(page)["lesson"]) == ("0", "pulled-and-pushed")
    wait_for_generation(page, 1000)


def test_on_a_phone_every_lesson_opens_on_its_picture(visit):
    page = visit("tab=lessons", size=(390, 844), paused=True)
    for number in range(count_lessons(page)):
        page.locator("[data-action=scene]").nth(number).click()
        expect(page.locator(".lesson h2")).to_be_visible()
        picture = page.locator("figure:visible").first.bounding_box()
        readouts = page.locator(".verdict").bounding_box()
        assert readouts is None or readouts["y"] > picture["y"], number
        press(page, "All lessons")
