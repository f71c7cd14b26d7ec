"""The workbench's page, as its user works it: by the words on it."""

import os
import shutil

from conftest import wait_until
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.support.select import Select

FIND = """
const [selector, words] = arguments;
return [...document.querySelectorAll(selector)].find((one) => one.checkVisibility() &&
  [one.getAttribute("aria-label"), one.dataset.name, one.textContent, one.firstChild?.textContent].includes(words));"""


def start_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--window-size=1366,900",
                 f"--user-data-dir={profile}"] + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, browser, workbench):
        self.browser = browser
        self.workbench = workbench
        browser.get(workbench.address)

    def script(self, code, *arguments):
        return self.browser.execute_script(code, *arguments)

    def text(self):
        return self.script("return document.querySelector('main').innerText")

    def sees(self, words):
        wait_until(lambda: words in self.text(), repr(words))

    def settle(self):
        """Waits until the page shows the study as it is, and no job runs."""
        is_settled = "await refresh(); return !runningJob() && study.data?.stamp === study.state.stamp"
        wait_until(lambda: self.script(is_settled))

    def use(self, selector, words, action):
        """A part of the page may be drawn anew at any time."""
        def attempt():
            try:
                control = self.script(FIND, selector, words)
                return control and (action(control) or True)
            except StaleElementReferenceException:
                return False
        wait_until(attempt, repr(words))

    def click(self, words):
        self.use("button, a, summary", words, lambda control: control.click())

    def type(self, label, text):
        self.use("input", label, lambda control: control.send_keys("\ue009a\ue000", text))

    def choose(self, label, text):
        self.use("select", label, lambda control: Select(control).select_by_visible_text(text))

    def drop(self, *files):
        field = wait_until(lambda: self.script("return document.querySelector('input[type=file]')"))
        field.send_keys("\n".join(map(str, files)))

    def click_site(self, name):
        self.use(".map .site", name, lambda site: ActionChains(self.browser).click(site).perform())

    def click_map(self, right, down):
        shown = self.script("return [...document.querySelectorAll('.map')].find((one) => one.checkVisibility())")
        ActionChains(self.browser).move_to_element_with_offset(shown, right, down).click().perform()

    def cost(self, kind):
        """Of the run of that kind, once it is on the screen and has ended."""
        def shown():
            self.settle()
            figure = self.script("return {...document.getElementById('cost')?.dataset}")
            return figure.get("run", "").startswith(kind) and figure
        return float(wait_until(shown, kind)["cost"])

    def command(self, words):
        lines = self.script("return [...document.querySelectorAll('code')].filter((one) => one.checkVisibility())"
                            ".map((one) => one.textContent)")
        return next(line for line in lines if words in line)

    def faults(self):
        """Of its scripts. A request that is refused or fails is the page's to tell of."""
        return [entry["message"] for entry in self.browser.get_log("browser") if entry["source"] != "network"]
