"""Explorers in other people's pages: a Panel app, and JupyterLab."""

import re
import secrets

import nbformat
from playwright.sync_api import expect

from tests.browser.serving import LESS_NICE, serving


def test_two_explorers_in_a_host_s_app(visit, server):
    url = server.url.replace("/app", "/host")
    page = visit("B=5&theirs=1", url=url, ready=False, paused=True, reads_ne=True)
    one, two = (page.locator(".explorer").nth(k) for k in (0, 1))
    expect(one.locator(".readout-regime")).to_have_text("pulled")
    expect(two.locator(".readout-regime")).to_have_text("fully-pushed")

    page.locator(".noUi-handle").press("ArrowRight")
    expect(one.get_by_role("slider", name="Dispersal feedback A")).to_have_value("3")
    expect(one.locator(".readout-nu")).to_have_text("1.155")
    one.get_by_role("slider", name="Growth feedback B").fill("2")
    expect(page.get_by_text("Python sees")).to_have_text("Python sees A = 3, B = 2, N_e of 2.0")
    one.get_by_role("button", name="Play").click()
    expect(one.locator(".readout-generation:visible")).to_have_text(re.compile(r"\d{3}"))
    two.get_by_role("tab", name="Theory").click()
    expect(two.locator("[data-chart=growth] canvas").first).to_be_visible()
    expect(one.get_by_role("tab", selected=True)).to_have_text("Front")

    expect(two.locator(".readout-nu")).to_have_text("1.296")
    assert two.locator(".readout-generation").first.text_content() == "0"
    assert page.url == f"{url}?B=5&theirs=1" and page.title() != "Front Explorer"
    assert page.locator("html").get_attribute("data-theme") is None
    style = "each => getComputedStyle(each).borderRadius"
    assert page.locator("#theirs").evaluate(style) == "0px"
    assert one.locator("button.primary").first.evaluate(style) == "6px"


def test_an_explorer_in_jupyterlab(browser, tmp_path):
    cells = [
        f"{LESS_NICE}\nfrom explorer import Explorer, plot\napp = Explorer(A=4.5, r0=0.03)\napp",
        "app.A = 1.5",
        "print('Python sees', app.B, app.estimate.model.B)\nplot(app.estimate)",
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = list(map(nbformat.v4.new_code_cell, cells))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    token = secrets.token_hex()
    flags = "--no-browser", "--allow-root", "--ip", "127.0.0.1", f"--ServerApp.root_dir={tmp_path}"
    # Left to itself, JupyterLab asks the internet for updates and extensions.
    flags += "--LabApp.extension_manager=readonly", "--expose-app-in-browser"
    flags += ("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",)
    flags += "--ServerApp.jpserver_extensions", "jupyter_lsp=False"  # Its search takes seconds.
    folders = {f"JUPYTER_{x}_DIR": str(tmp_path / f".{x}") for x in ("CONFIG", "DATA", "RUNTIME")}
    with serving("-m", "jupyterlab", *flags, JUPYTER_TOKEN=token, **folders) as server:
        page, faults = (
            browser.new_page(viewport={"width": 1500, "height": 1300}, reduced_motion="reduce"),
            [],
        )
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.route(re.compile(r"https?://(?!localhost)"), lambda route: route.abort())
        page.goto(server.url.replace("/app", f"/lab/tree/a.ipynb?token={token}"))
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()

        def run_next():
            page.evaluate("void jupyterapp.commands.execute('notebook:run-cell-and-select-next')")

        run_next()
        expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
        page.wait_for_timeout(500)
        address = page.url
        run_next()
        expect(page.get_by_role("slider", name="Dispersal feedback A")).to_have_value("1.5")
        expect(page.locator(".readout-regime")).to_have_text("semi-pushed")
        page.get_by_role("button", name="Play", exact=True).click()
        expect(page.locator(".readout-generation:visible")).to_have_text(re.compile(r"\d{3}"))
        page.get_by_role("button", name="Pause", exact=True).click()
        box = page.locator("input[type=text][name=B]")
        box.fill("")
        box.press_sequentially("3")  # In command mode, a 3 would make the cell a heading.
        box.press("Enter")
        expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
        expect(page.locator("[data-html=replicates-note]")).to_contain_text("done")
        page.locator(".jp-CodeCell .cm-content").nth(2).click()
        run_next()
        expect(
            page.locator(".jp-OutputArea-output").get_by_text("Python sees 3.0 3.0")
        ).to_be_visible()
        expect(page.locator(".jp-CodeCell").nth(2).locator("canvas").first).to_be_attached()
        page.get_by_role("slider", name="Growth feedback B").fill("0")  # It is still alive.
        expect(page.locator(".readout-regime")).to_have_text("semi-pushed")
        assert faults == [] and page.url == address
        page.close()
