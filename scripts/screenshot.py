"""Take the README's picture: a lesson running in JupyterLab, with its slider moved.

    python scripts/screenshot.py

Writes docs/lesson.png. It needs the extra dev, and Chromium on the PATH.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, ViewportSize, expect, sync_playwright

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "lesson.png"
WINDOW: ViewportSize = {"width": 1200, "height": 756}
SETTINGS = {
    "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings": {
        "windowingMode": "none"  # draw cells out of view too
    },
    "settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings": {
        "fetchNews": "false",
        "checkForUpdates": False,
    },
    "config/labconfig/page_config.json": {
        "disabledExtensions": {"@jupyter/nbgrader": True}  # a learner has none of its menus
    },
}
FOLDERS = {
    "JUPYTERLAB_SETTINGS_DIR": "settings",
    "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    "JUPYTER_CONFIG_DIR": "config",
    "JUPYTER_CONFIG_PATH": "config",
    "JUPYTER_RUNTIME_DIR": "runtime",
}
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"


@contextmanager
def lab(home: Path) -> Iterator[str]:
    """The address of 'dronelab lab', which runs with none of your own Jupyter settings."""
    for name, values in SETTINGS.items():
        (home / name).parent.mkdir(parents=True)
        (home / name).write_text(json.dumps(values))
    environment = os.environ | {name: str(home / folder) for name, folder in FOLDERS.items()}
    command = [sys.executable, "-m", "dronelab", "lab", str(home / "lessons")]
    command += ["--no-browser", "--port", "0"]
    log = home / "log"
    with log.open("w") as output:
        server = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        while not (printed := re.search(r"http://\S+token=\w+", log.read_text())):
            if server.poll() is not None:
                sys.exit(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield printed[0]
    finally:
        server.terminate()
        server.wait()


def work_through_first_lesson(page: Page) -> None:
    """Run it, and move its slider. Its prediction is left for the reader to answer."""
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()
    widget = page.locator(".widget-vbox", has_text="months averaged")
    expect(widget.locator("img")).to_be_attached()
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")

    before = widget.locator("img").get_attribute("src") or ""
    widget.locator(".noUi-handle").press("ArrowRight")
    expect(widget.locator("img")).not_to_have_attribute("src", before)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
    widget.evaluate("widget => widget.scrollIntoView({block: 'end'})")
    page.wait_for_timeout(1000)  # for the scrolling and the fading to end


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("Install Chromium, and put it on the PATH.")
    expect.set_options(timeout=120_000)
    with TemporaryDirectory() as home, lab(Path(home)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[OFFLINE])
        page = browser.new_page(viewport=WINDOW, device_scale_factor=1.5)
        page.goto(address)
        work_through_first_lesson(page)
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    small = picture.quantize(256, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(PICTURE, optimize=True)
    print(f"Wrote {PICTURE}, {PICTURE.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
