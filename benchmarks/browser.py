"""From a key on a slider to the repainted chart, beside the first release, with the result cache off.

python -m benchmarks.browser [PAGE...]
"""

import statistics
import sys
import time

from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.harness import baseline, browser_options, running_server, set_viewport, side_by_side

SLIDERS = {
    "spread": "volatility",
    "risk": "decay",
    "drivers": "volatility",
    "endemic": "mean",
    "sis": "noise",
    "duration": "rate",
    "outbreak": "r0",
    "plan": "r0",
    "forecast": "reduction",
}
ROUNDS, PRESSES = 4, 4  # the two versions take turns, so that a busy spell of the machine meets both

# A paint counts once the frame after the first chart's change has been rendered.
WATCH = """
addEventListener("keydown", (event) => Object.assign(window, {pressed: event.timeStamp, delay: null}), true);
const painted = () => (window.delay ??= performance.now() - window.pressed);
new MutationObserver(() => requestAnimationFrame(() => setTimeout(painted)))
  .observe(document.querySelector(".chart .plot"), {subtree: true, attributeFilter: ["d", "transform"]});
"""
SETTLED = ".page[aria-busy=false] [role=slider]"


def delays(driver: webdriver.Chrome, url: str, key: str) -> list[float]:
    driver.get(url)
    wait = WebDriverWait(driver, 60, poll_frequency=0.4)
    wait.until(lambda _: driver.find_elements(By.CSS_SELECTOR, SETTLED))
    time.sleep(1)
    driver.execute_script(WATCH)
    thumb, found = driver.find_element(By.CSS_SELECTOR, f"[data-key={key}] [role=slider]"), []
    for _ in range(PRESSES):
        thumb.send_keys(Keys.ARROW_RIGHT)
        time.sleep(0.45)
        wait.until(lambda _: driver.find_elements(By.CSS_SELECTOR, SETTLED))
        found.append(driver.execute_script("return delay"))
    return [each for each in found if each]


def main(*pages: str) -> None:
    with (
        running_server(root=baseline(), EPIFAN_CACHE_MB="0") as before,
        running_server(EPIFAN_CACHE_MB="0") as now,
        webdriver.Chrome(browser_options()) as driver,
    ):
        set_viewport(driver, 1366, 768)
        now.wait_until_ready()
        for page in pages or SLIDERS:
            found: tuple[list[float], list[float]] = [], []
            for _ in range(ROUNDS):
                for server, own in zip((before, now), found, strict=True):
                    own += delays(driver, f"{server.url}{page}", SLIDERS[page])
            side_by_side(f"{page}, {SLIDERS[page]}", *map(statistics.median, found))


if __name__ == "__main__":
    main(*sys.argv[1:])
