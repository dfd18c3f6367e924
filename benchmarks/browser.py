"""From a slider's move to the repainted chart, in headless Chromium at 1366×768, with the result cache off.

python -m benchmarks.browser [PAGE [KEY]]
"""

import statistics
import sys
import time

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.harness import browser_options, running_server, set_viewport

# A paint counts once the frame after the chart's change has been rendered.
WATCH = """
window.log = {inputs: [], release: 0, first: [], any: []};
addEventListener("keydown", (event) => log.inputs.push(event.timeStamp), true);
addEventListener("pointerup", (event) => (log.release = event.timeStamp), true);
document.querySelectorAll(".plot").forEach((plot, index) => {
  const painted = () => (index ? [log.any] : [log.any, log.first]).forEach((list) => list.push(performance.now()));
  new MutationObserver(() => requestAnimationFrame(() => setTimeout(painted)))
    .observe(plot, {subtree: true, attributes: true, attributeFilter: ["d", "href"]});
});
"""
TAKE = "const taken = {...log}; Object.assign(log, {inputs: [], first: [], any: []}); return taken;"


def measure(driver: webdriver.Chrome, url: str, key: str) -> None:
    driver.get(url)
    WebDriverWait(driver, 30).until(lambda d: d.find_elements(By.CSS_SELECTOR, ".page[aria-busy=false] [role=slider]"))
    time.sleep(1)
    driver.execute_script(WATCH)
    thumb = driver.find_element(By.CSS_SELECTOR, f"[data-key={key}] [role=slider]")
    delays = []
    for _ in range(15):
        thumb.send_keys(Keys.ARROW_RIGHT)
        time.sleep(0.7)
        log = driver.execute_script(TAKE)
        delays.append(log["first"][0] - log["inputs"][0])

    ActionChains(driver).click_and_hold(thumb).perform()
    box = driver.execute_script("return arguments[0].getBoundingClientRect().toJSON()", thumb)
    mouse = {"y": box["y"] + box["height"] / 2, "button": "left", "buttons": 1}
    began = time.monotonic()
    while (elapsed := time.monotonic() - began) < 3:
        mouse["x"] = box["x"] + 40 * elapsed
        driver.execute_cdp_cmd("Input.dispatchMouseEvent", mouse | {"type": "mouseMoved"})
    driver.execute_cdp_cmd("Input.dispatchMouseEvent", mouse | {"type": "mouseReleased", "buttons": 0, "clickCount": 1})
    time.sleep(2)
    log = driver.execute_script(TAKE)
    during = sum(paint < log["release"] for paint in log["first"])
    settled = max(0, log["any"][-1] - log["release"])
    print(
        f"{key:12} key to first chart: median {statistics.median(delays):.0f} ms, worst {max(delays):.0f} ms; "
        f"3 s drag: {during} repaints, settled {settled:.0f} ms after release"
    )


def main(page: str = "spread", *keys: str) -> None:
    with running_server(EPIFAN_CACHE_MB="0") as server, webdriver.Chrome(browser_options()) as driver:
        set_viewport(driver, 1366, 768)
        for key in keys or ("decay", "volatility"):
            measure(driver, server.url + page, key)


if __name__ == "__main__":
    main(*sys.argv[1:])
