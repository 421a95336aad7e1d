"""One chapter, the explorer, the game and a deck, in Firefox.

Selenium drives it, since Playwright needs a patched Firefox of its own.
"""

import os
import shutil

import pytest
from conftest import SITE
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def open(self, name):
        self.driver.get(f"{SITE.as_uri()}/book/{name}")

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def type(self, selector, text):
        box = self.find(selector)
        self.driver.execute_script("arguments[0].select()", box)
        box.send_keys(text, Keys.ENTER)

    def wait_for(self, condition):
        WebDriverWait(self.driver, 30, 0.1).until(lambda d: d.execute_script(f"return {condition}"))


@pytest.fixture(scope="module")
def firefox():
    names = [os.environ.get("FIREFOX", "firefox-esr"), "firefox"]
    program = next(filter(None, map(shutil.which, names)), None)
    geckodriver = shutil.which("geckodriver")
    assert program and geckodriver, "Put Firefox and geckodriver on PATH."
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("-headless")
    options.set_preference("ui.prefersReducedMotion", 1)
    # With a driver named, Selenium fetches nothing and reports nothing.
    with webdriver.Firefox(options, webdriver.FirefoxService(geckodriver)) as driver:
        yield Firefox(driver)


def test_a_reader_can_answer_explore_play_and_follow_a_lecture(firefox):
    firefox.open("04_loop.html")
    firefox.wait_for("!document.documentElement.matches('.typesetting')")
    assert firefox.find("div.math mjx-container").is_displayed()
    firefox.type("[id='answer-4.1'] input", "61.5%")
    firefox.driver.refresh()
    assert firefox.find("[id='answer-4.1'] .why").text == "Right."

    firefox.open("explorer.html")
    Select(firefox.find("[name=product]")).select_by_visible_text("The paper's")
    assert firefox.find("[data-stock]").text == "12"
    firefox.driver.refresh()
    firefox.type("[name=fleet_size_typed]", "40 pumps")
    assert firefox.find("[name=product]").get_property("value") == "The pumps"
    assert firefox.find("[data-stock]").text == "10"

    firefox.open("game.html?code=monday")
    for year in range(1, 11):
        if year == 3:
            settings = {"base_stock": "8", "t0": "30.5", "t1": "12", "t2": "at once"}
            for name, text in settings.items():
                firefox.type(f"[name={name}_typed]", text)
            firefox.driver.refresh()
        firefox.find("[name=run]").send_keys(Keys.ENTER)
    # test_game.py plays the same game in Chromium.
    scores = [firefox.find(f"[data-{name}]").text for name in ("score", "optimal", "skill")]
    assert scores == ["1,553", "1,215", "303"]
    firefox.type("[name=player]", "Zoë")
    line = firefox.find("[name=result]").get_property("value")
    firefox.open("teaching/game_in_class.html")
    firefox.type("[name=lines]", line)
    firefox.wait_for("document.querySelector('.ranking td')")
    assert firefox.find(".ranking tbody").text.split()[:3] == ["1", "Zoë", "+303"]

    firefox.open("teaching/week1.html")
    firefox.wait_for("Reveal.isReady()")
    steps = firefox.driver.find_elements("css selector", "section.present .fragment")
    firefox.find("body").send_keys(Keys.ARROW_RIGHT * (len(steps) + 1))  # and then a slide
    firefox.wait_for("Reveal.getIndices().h === 1")
    firefox.wait_for("document.querySelector('mjx-container')")
    assert firefox.find("section.present :is(h1, h2)").text
