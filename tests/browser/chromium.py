"""Find Chromium for the browser tests. Run as a module, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# The headless shell is the same engine without windows, and opens a page in a third less time.
SHELL = "chromium-headless-shell"
NAMES = SHELL, "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"
MAC = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
UNUSED_FEATURES = (
    # Every new window would draw these in a process of its own: a third of the cost of a visit.
    *("InitialWebUI", "PreloadTopChromeWebUI", "WebUIReloadButton"),
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"),
    "SpareRendererForSitePerProcess",
    # Our list replaces Playwright's, whose entries keep Chromium predictable and off the network.
    *("AimEnabled", "LensOverlay", "MediaRouter", "DialMediaRouteProvider", "Translate"),
    *("NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch"),
    *("HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "ThirdPartyStoragePartitioning"),
    *("AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync"),
    *("DestroyProfileOnBrowserClose", "PaintHolding"),
)


def find(playwright):
    candidates = os.environ.get("CHROMIUM"), *map(shutil.which, NAMES), MAC
    paths = (*candidates, playwright.chromium.executable_path)
    return next((path for path in paths if path and Path(path).is_file()), None)


def launch(playwright, more_flags=()):
    path = find(playwright)
    if path is None:
        raise RuntimeError("No Chromium found. Run: python -m tests.browser.chromium")
    # With no graphics card, emulating one costs more than drawing without.
    flags = ["--disable-gpu", f"--disable-features={','.join(UNUSED_FEATURES)}"]
    # A page that asks another host for something fails its test, and the request goes nowhere.
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")
    return playwright.chromium.launch(executable_path=path, args=[*flags, *more_flags])


def _found():
    with sync_playwright() as playwright:
        return find(playwright)


def install():
    if not _found() and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        packages = "--no-install-recommends", SHELL, "fonts-dejavu-core"
        subprocess.run(["apt-get", "install", "-y", "-qq", *packages], env=quiet, check=False)
    if not _found():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
    if not _found():
        sys.exit("Chromium could not be installed. Install it, or set CHROMIUM to its path.")


if __name__ == "__main__":
    install()
