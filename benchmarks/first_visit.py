"""A new browser's first chart, and a new machine's first start, beside the first release."""

import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.error import HTTPError

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.harness import ROOT, baseline, browser_options, running_server, set_viewport, side_by_side

VISITS = 5
WATCH = """
new MutationObserver((_, observer) => {
  if (!document.querySelector(".chart .plot .trace")) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => (window.firstChart = performance.now())));
}).observe(document, {subtree: true, childList: true});
"""


def first_chart(url: str) -> float:
    with webdriver.Chrome(browser_options()) as driver:
        set_viewport(driver, 1366, 768)
        time.sleep(1)  # for the browser's own start to pass
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WATCH})
        driver.get(url)
        return WebDriverWait(driver, 30).until(lambda _: driver.execute_script("return window.firstChart"))


def first_start(root: Path) -> float:
    """Until the Spread page has its answer, with no compiled kernels."""
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as empty, running_server(root=root, EPIFAN_CACHE_DIR=empty) as server:
        while True:
            with suppress(HTTPError):
                server.get("_epifan/show/spread", b'{"values": {}, "before": {}}')
                return time.monotonic() - began
            time.sleep(0.2)


def main() -> None:
    with running_server(root=baseline()) as before, running_server() as now:
        now.wait_until_ready()
        pairs = [(first_chart(before.url), first_chart(now.url)) for _ in range(VISITS)]
    side_by_side("First chart", *map(statistics.median, zip(*pairs, strict=True)))
    side_by_side("First start to Spread", first_start(baseline()), first_start(ROOT), "s")


if __name__ == "__main__":
    main()
