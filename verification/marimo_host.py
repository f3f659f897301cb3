"""Whether the dashboard works in a marimo notebook. It installs marimo in a temporary folder."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from playwright.sync_api import Route, expect, sync_playwright

from tests.browser.chromium import launch
from tests.browser.driving import type_in
from tests.browser.serving import serving
from verification.common import Report

NOTEBOOK = """
import marimo
app = marimo.App(width="full")

@app.cell
def _():
    from explorer import Explorer
    Explorer(A=4.5, r0=0.02)
    return
"""


def _from_the_packages(route: Route) -> None:
    """marimo takes Bokeh and Panel from their makers' servers. The installed copies stand in."""
    path = unquote(urlsplit(route.request.url).path)
    if path.startswith("/bokeh/"):
        name = re.sub(r"-[\d.]+min", ".min", Path(path).name)
        file = Path(settings.bokehjs_path(), "js", name)
    else:
        file = DIST_DIR / path.partition("/dist/")[2]
    route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})


def check() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        install = sys.executable, "-m", "pip", "install", "--quiet", "--target", folder, "marimo"
        subprocess.run(install, check=True)
        (notebook := Path(folder, "notebook.py")).write_text(NOTEBOOK)
        command = "-m", "marimo", "run", str(notebook), "--headless", "--host", "127.0.0.1"
        with serving(*command, PYTHONPATH=folder, MARIMO_SERVER_SKIP_UPDATE_CHECK="1") as server:
            page = launch(playwright).new_page()
            page.route(re.compile(r"https://cdn\."), _from_the_packages)
            page.goto(server.url.removesuffix("app"))
            regime = page.locator(".readout-regime")
            expect(regime).to_have_text("fully-pushed", timeout=120_000)
            type_in(page, "A", "1.5")
            expect(regime).not_to_have_text("fully-pushed", timeout=60_000)
            report.claim("a control moves the verdict", regime.inner_text() == "semi-pushed")
    return report
