"""How the lessons open and fit. ``tests/dashboard/test_lessons.py`` has what they claim."""

from playwright.sync_api import expect

from tests.browser.driving import count_lessons, link, open_scene, press, wait_for_generation


def test_a_lesson_waits_replaces_the_settings_and_tells_the_server_no_prediction(visit):
    page, sent = visit("tab=lessons&B=5", ready=False), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.reload()
    page.locator("[data-action=begin][value=pulled-and-pushed]").click()
    page.get_by_label("Your prediction").fill("7.654321")
    assert link(page)["B"] == "5"
    press(page, "Race the two fronts")
    wait_for_generation(page, 1000)
    assert (link(page)["B"], link(page)["lesson"]) == ("0", "pulled-and-pushed")
    expect(page.locator(".lesson")).not_to_contain_text("50 times")
    press(page, "Show the answer")
    expect(page.locator(".lesson")).to_contain_text("7.654321 times")
    expect(page.locator(".lesson")).to_contain_text("50 times")
    assert "pulled-and-pushed/0" in str(sent) and "7.654321" not in str(sent)


def test_on_a_phone_every_lesson_opens_on_its_picture_with_pause_and_a_slider_in_view(visit):
    page, moving = visit("tab=lessons", size=(390, 844), paused=True), set()
    for number in range(count_lessons(page)):
        open_scene(page, number)
        picture = page.locator("figure:visible").first
        readouts = page.locator(".cards").bounding_box()
        assert readouts is None or readouts["y"] > picture.bounding_box()["y"], number
        if page.locator(".transport").is_visible():
            moving.add(page.locator(".explorer").get_attribute("data-tab"))
            picture.evaluate("figure => figure.scrollIntoView()")
            slider = page.locator("[type=range]:visible").last
            slider.focus()
            for each in picture, slider, page.locator("[data-local=play]"):
                expect(each).to_be_in_viewport(ratio=0.95)
            box = picture.bounding_box()
            assert box["y"] + box["height"] <= page.locator("aside").bounding_box()["y"], number
        press(page, "All lessons")
    assert moving == {"front", "route", "plane", "surfing", "selection", "compare"}
