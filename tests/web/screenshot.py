"""Makes docs/workbench.png: `python -m tests.web.screenshot`."""

from pathlib import Path

from tests.servers import Server
from tests.web.browser import Bench, chromium

PICTURE = Path(__file__).parents[2] / "docs" / "workbench.png"

if __name__ == "__main__":
    with Server() as server, chromium() as browser:
        context = browser.new_context(viewport={"width": 1360, "height": 1042}, device_scale_factor=1.25)
        Bench(context, server.url).open().page.screenshot(path=PICTURE)
