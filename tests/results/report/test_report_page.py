"""The report in a real browser."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

from hfsbench.results.wording import visible
from tests.optional import how_to_install
from tests.results.sweeps import HOSTILE

CHROMIUM, DRIVER = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-dev-shm-usage"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    # Whatever of Chromium's own traffic the flags above leave on ends here, before any lookup or connection.
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
SHOWN = [visible(name) for name in HOSTILE]

pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason=how_to_install("chromedriver"))


def start_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in (*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"session.restore_on_startup": 4, "session.startup_urls": ["about:blank"]})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # Given a driver's path, Selenium never starts its manager, which downloads drivers and reports usage.
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))


@pytest.fixture(scope="module")
def page(hostile_report, tmp_path_factory):
    """A copy of the page, away from every other file."""
    alone = tmp_path_factory.mktemp("alone") / "page.html"
    shutil.copy(hostile_report, alone)
    with start_browser(tmp_path_factory.mktemp("profile")) as browser:
        browser.get(alone.as_uri())
        yield browser


def texts(page, selector):
    return [element.get_property("textContent") for element in page.find_elements(By.CSS_SELECTOR, selector)]


def test_the_page_shows_every_figure_and_asks_for_nothing(page):
    widths = [image.get_property("naturalWidth") for image in page.find_elements(By.TAG_NAME, "img")]
    assert len(widths) == 10
    assert all(widths)
    # The page's policy forbids every request, and the console would list any that it refused.
    assert [entry for entry in page.get_log("browser") if not entry["message"].startswith("chrome:")] == []


def test_names_and_error_texts_stay_text(page):
    assert sorted(texts(page, "#table-leaderboard tbody td:first-child")) == sorted([*SHOWN, "broken"])
    assert "ValueError: </script><img src=x onerror=alert(1)>" in texts(page, "#table-failures td")
    assert len(page.find_elements(By.TAG_NAME, "script")) == 3


def test_a_click_on_a_heading_sorts_by_number_and_a_second_reverses(page):
    heading = page.find_elements(By.CSS_SELECTOR, "#table-leaderboard th button")[1]
    for expected in (SHOWN, SHOWN[::-1]):
        heading.click()
        assert texts(page, "#table-leaderboard tbody td:first-child") in ([*expected, "broken"], ["broken", *expected])


def test_a_click_on_an_instance_draws_its_best_schedule(page):
    buttons = {button.text: button for button in page.find_elements(By.CSS_SELECTOR, "button[data-instance]")}
    buttons["plain"].click()
    assert texts(page, "#gantt rect") == ["Job 0: 10 to 40", "Job 1: 40 to 70", "Job 2: 70 to 110"]
    buttons[HOSTILE[0]].click()
    assert f"{HOSTILE[0]}: 10 to 50" in texts(page, "#gantt rect")
    assert texts(page, "#gantt-title") == [
        f"Makespan 110 (lower bound 60), found by {HOSTILE[0]}, seed 1. The dotted line is the lower bound."
    ]
    assert texts(page, "#gantt .bound") == ["Lower bound 60"]
    assert texts(page, "#gantt-jobs li") == [f"#1 {HOSTILE[0]}", f"#2 {HOSTILE[1]}"]


def test_a_chart_shows_setups_blocked_time_and_late_jobs_with_a_legend(page, tardiness_report):
    before = page.current_url
    page.get(tardiness_report.as_uri())
    try:
        assert texts(page, "#gantt > .setup, #gantt > .blocked") == ["Job 1: 2 to 3, setup", "Job 1: 5 to 7, blocked"]
        assert "Job 1: 7 to 11, late by 3" in texts(page, "#gantt rect")
        assert (len(texts(page, "#gantt > .late")), len(texts(page, "#gantt-legend text"))) == (1, 3)
        assert texts(page, "#gantt-title") == [
            "Total tardiness 3 (lower bound 0), makespan 11, 1 of 2 jobs late, found by a, seed 1."
        ]
    finally:
        page.get(before)


def test_the_page_fits_a_phone(page):
    screen = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    try:
        assert page.execute_script("return document.documentElement.scrollWidth") <= 375
        assert page.find_element(By.TAG_NAME, "img").size["width"] >= 480
    finally:
        page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
