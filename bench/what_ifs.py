#!/usr/bin/env python3
"""Times the workbench in Chromium: each open DC is forced shut, and the map is panned and zoomed.

The times run from the click to the frame that shows the plan. A plan is good within 0.1% of the what-if's
bound, and so of any longer solve.
It needs chromium-driver and python3-selenium, and works on a copy of the folder.
Examples: bench/what_ifs.py build/echelon FOLDER
          bench/what_ifs.py build/echelon FOLDER --map-only
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

HELPERS = """
window.frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
window.until = async (find) => { while (!find()) await frame(); return find(); };
window.press = async (label) => (await until(() => [...document.querySelectorAll("button")]
  .find((one) => one.textContent === label && one.checkVisibility()))).click();
window.field = (label) => until(() => document.querySelector(`input[aria-label="${label}"]`));
"""

SOLVE = """
location.hash = "plan";
(await field("Seconds")).value = arguments[0];
await until(() => study.data);
await press("Solve");
await until(() => study.state.plan);
location.hash = "what-if";
return openNames(basePlan().plan.dcs);
"""

SHUT = """
const [name, seconds] = arguments;
(await field("Seconds for each answer")).value = seconds;
const search = await field("Find a site or customer");
search.value = name;
search.form.requestSubmit();
const start = performance.now();
await press("Force it shut");
const shown = [];
while (!study.state.steps.length) {
  const { run, cost } = document.getElementById("cost")?.dataset ?? {};
  await frame();
  if (run?.startsWith("what-if")) shown.push([(performance.now() - start) / 1000, Number(cost)]);
}
shown.push([(performance.now() - start) / 1000, currentWhatIf().cost]);
return [currentWhatIf().run, shown];
"""

MOVE = """
const holder = [...document.querySelectorAll(".map")].find((one) => one.checkVisibility());
holder.focus();
const frames = [];
for (const keyCode of [187, 39, 40, 187, 37, 38, 189, 189, 39, 37]) {
  document.dispatchEvent(new KeyboardEvent("keydown", { keyCode }));
  for (let last = performance.now(), end = last + 600; last < end;) {
    await frame();
    frames.push(-last + (last = performance.now()));
  }
}
return [basePlan().plan.customers.length, frames];
"""


def start_browser(profile: Path) -> Any:
    options: Any = webdriver.ChromeOptions()
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--window-size=1366,900", f"--user-data-dir={profile}"]
    for flag in flags + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver") or "chromedriver"), options=options)
    browser.set_script_timeout(600)
    return browser


def time_what_ifs(browser: Any, dcs: list[str], study: Path, arguments: argparse.Namespace) -> None:
    firsts, goods = [], []
    for dc in dcs:
        run, shown = browser.execute_script(SHUT, dc, arguments.seconds)
        bound = json.loads((study / f"workbench/{run}/summary.json").read_text())["lower_bound"] or 0
        browser.execute_script('await press("Back to the plan"); await until(() => !study.state.steps.length);')
        firsts.append(shown[0][0])
        goods.append(next((seconds for seconds, cost in shown if cost <= 1.001 * bound), float("inf")))
        print(f"{dc}: a plan after {firsts[-1]:.2f} s, and a good one after {goods[-1]:.2f} s", flush=True)
    for label, times in (("a plan", firsts), ("a good plan", goods)):
        print(f"{label}: median {statistics.median(times):.2f} s, worst {max(times):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=4, help="for each what-if")
    parser.add_argument("--map-only", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(shutil.copytree(arguments.folder, Path(scratch, "study"), copy_function=shutil.copyfile))
        study.chmod(0o700)
        command = [arguments.program, "open", study, "--no-browser", "--threads", "2"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, \
                start_browser(Path(scratch, "profile")) as browser:
            try:
                assert server.stdout
                browser.get(server.stdout.readline())
                browser.execute_script(HELPERS)
                dcs = browser.execute_script(SOLVE, 10)
                customers, frames = browser.execute_script(MOVE)
                print(f"the map of {customers} customers: a frame takes {statistics.median(frames):.0f} ms as a "
                      f"median, and {max(frames):.0f} ms at worst")
                if not arguments.map_only:
                    time_what_ifs(browser, dcs, study, arguments)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
