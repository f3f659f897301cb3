"""What a visit fetches."""

from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch
from tests.browser.serving import CLASSROOM, serving
from verification.common import Report


def scripts() -> Report:
    """What the browser says came over the network."""
    report = Report()
    sizes = "performance.getEntriesByType('resource').map(r => [r.name, r.transferSize])"
    with serving(*CLASSROOM) as server, sync_playwright() as playwright:
        page = launch(playwright).new_page()
        for visit in "first", "second":
            page.goto(f"{server.url}?lesson={'drift' * (visit == 'second')}")
            page.locator("[data-chart=phase] canvas").first.wait_for()
            sent = sum(size for name, size in page.evaluate(sizes) if ".js" in name)
            report.add(visit=visit, fetched=sent)
    first, second = report.rows
    total = first["fetched"] / 1e6
    report.claim(f"a first visit gets {total:.3f} MB of scripts, under 0.8", 0.1 < total < 0.8)
    report.claim(f"a second fetches {second['fetched']} bytes", second["fetched"] == 0)
    return report
