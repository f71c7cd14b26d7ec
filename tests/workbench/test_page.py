import csv
import json
import subprocess

import pytest
from conftest import PROGRAM, ROOT, wait_until
from page import Page, start_browser
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

MARKUP = "<img src=x onerror=\"document.title='run'\">"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    driver = start_browser(tmp_path_factory.mktemp("profile"))
    yield driver
    driver.quit()


@pytest.fixture
def visit(browser):
    pages = []

    def open_page(workbench):
        pages.append(Page(browser, workbench))
        return pages[-1]

    yield open_page
    assert pages[-1].faults() == []
    browser.get("about:blank")


def solved(page):
    page.click("Plan")
    page.type("Seconds", "250")
    page.click("Solve")
    return page.cost("plan")


def answer_to(page, ask):
    """The cost of the what-if that `ask` starts."""
    page.type("Seconds for each answer", "250")
    last = page.workbench.get("state")["last_run"]
    ask()
    wait_until(lambda: int(page.workbench.get("state")["job"]["run"].split("-")[-1]) > last, "the what-if")
    return page.cost("what-if")


def cost_by_command(page, words):
    line = page.command(f"echelon {words}")
    done = page.workbench.run(line)
    assert done.returncode in (0, 3), done.stderr
    out = page.workbench.folder / line.split("--out ")[1].split()[0]
    if words.startswith("scenarios"):
        return float(list(csv.DictReader((out / "comparison.csv").open(encoding="utf-8-sig")))[-1]["cost"])
    return json.loads((out / "summary.json").read_text())["cost"]


def test_the_tutorial_goes_from_its_files_to_the_two_pages(open_study, visit):
    page = visit(open_study(arguments=["--no-browser"]))
    page.click("Open the tutorial's study")
    page.click("Use the draft")
    page.sees("Ready:")
    page.sees("rows used")
    page.workbench.folder /= "tutorial-study"
    page.click("Go on to the plan")
    page.click("Cost today")
    today = page.cost("today")
    assert cost_by_command(page, "evaluate") == pytest.approx(today, rel=1e-12)
    plan = solved(page)
    assert plan < today
    page.sees("Saving on today")
    assert cost_by_command(page, "solve") == pytest.approx(plan, rel=1e-9)
    page.click_site("Dallas")
    page.sees("Fixed cost")

    page.click("Hand over")
    page.click("Explain it")
    page.sees("DCs: ")
    page.click("Stop, and keep the best")
    page.sees("The explanation")
    links = page.script("return [...document.querySelectorAll('a.button')].map((one) => one.getAttribute('href'))")
    assert [link.split("/")[-1] for link in links[:4]] == [
        "report.html", "plan.xlsx", "explanation.html", "explanation.xlsx"]
    assert [page.workbench.request("GET", link)[0] for link in links] == [200] * len(links)
    page.browser.get(page.workbench.address + links[0])
    page.sees("less than today")
    for original in (ROOT / "instances/orders").iterdir():
        assert (page.workbench.folder / original.name).read_bytes() == original.read_bytes()


def test_what_ifs_build_on_each_other_and_equal_their_commands(open_study, visit):
    page = visit(open_study("example"))
    plan = solved(page)
    page.click("What if")
    page.click_site("Recife")
    shut = answer_to(page, lambda: page.click("Force it shut"))
    assert shut > plan
    page.sees("Recife must be closed")
    page.sees("Both are proven optimal")
    page.type("Name", MARKUP)
    page.click("Keep")
    page.sees("Kept, side by side")

    page.type("Amount", "-10")
    page.type("Where", "product=coffee")
    less = answer_to(page, lambda: page.click("Change it"))
    assert less < shut
    page.sees("Demand falls by 10% where product is coffee")
    assert cost_by_command(page, "scenarios . workbench/what-if") == pytest.approx(less, rel=1e-9)

    page.click("Add a DC on the map")
    page.click_map(0, 0)
    page.type("Its name", "=Middle")
    added = answer_to(page, lambda: page.click("Add it"))
    page.sees("=Middle is added to the DCs")
    assert page.script("return document.querySelector('.site.new[data-name=\"=Middle\"]') !== null")
    assert cost_by_command(page, "scenarios . workbench/what-if") == pytest.approx(added, rel=1e-9)

    page.click("Undo")
    wait_until(lambda: page.cost("what-if") == less)
    page.click("Back to the plan")
    assert page.cost("plan") == plan
    page.type("Number of DCs", "8")
    assert answer_to(page, lambda: page.click("Set")) > plan
    assert page.script("return document.querySelectorAll('.map .site:is(.dc, .new)').length") == 8
    page.sees(MARKUP)
    assert page.browser.title != "run"
    assert cost_by_command(page, "scenarios . workbench/scenarios.csv") == pytest.approx(shut, rel=1e-9)


def test_a_what_if_that_is_impossible_or_mistyped_says_why(open_study, visit):
    page = visit(open_study("example"))
    plan = solved(page)
    page.click("What if")
    page.type("Amount", "5")
    page.type("Where", "product=cofee")
    page.click("Change it")
    page.sees("matches no row of demand; did you mean 'coffee'?")
    page.type("Number of DCs", "2")
    page.click("Set")
    page.sees("No plan can do that")
    page.sees("takes at least 4 DCs")
    page.click("Undo")
    assert page.cost("plan") == plan


def test_a_bad_file_leads_to_its_row_and_is_mended_in_a_copy(open_study, visit, tmp_path):
    texts = {"Depots.csv": "Depot;Rent\nNorth;1.000,5\nSouth;ask Finance\n",
             "demand.csv": "customer,quantity\nBakery,20\nGrocer,25\n",
             "customer_lanes.csv": "dc,customer,unit_cost\nNorth,Bakery,1\nNorth,Grocer,2\nSouth,Grocer,1\n",
             "notes.pdf": "%PDF"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    page = visit(open_study())
    page.sees("no files yet")
    page.drop(*(tmp_path / name for name in texts))
    page.sees("notes.pdf: is neither a text table nor an .xlsx workbook")
    page.click("Dismiss")
    page.click("Use the draft")
    page.settle()
    page.click("Depots.csv")
    page.choose("Rent in dcs", "fixed_cost")
    page.click("Show row 3")
    wait_until(lambda: page.script("return document.querySelector('.faulty input')?.value") == "South")
    page.type("Row 3, column 2", "7,5" + Keys.ENTER)
    page.sees("Ready: 2 DCs")
    page.sees("1,008 in all")
    assert (page.workbench.folder / "Depots.csv").read_text() == texts["Depots.csv"]

    page.choose("Type a table in", "settings")
    page.type("Row 2, column 1", "min_open_dcs")
    page.type("Row 2, column 2", "2")
    page.click("Save the table")
    page.sees("As settings")
    assert solved(page) == 1008 + 20 + 25
    page.sees("there is no map")
    assert cost_by_command(page, "solve") == 1008 + 20 + 25


def test_the_draft_asks_what_it_cannot_tell_and_a_table_can_be_pasted(open_study, visit):
    workbench = open_study()
    sites = "Site,Fixed cost,Max pallets,Max tonnes\nNorth,9,70,40\nSouth,8,60,30\n"
    (workbench.folder / "Sites.csv").write_text(sites)
    (workbench.folder / "demand.csv").write_text("customer,quantity\nBakery,35\n")
    page = visit(workbench)
    page.sees("Which is the capacity of dcs?")
    page.click("Max tonnes")
    page.click("Sites.csv")
    page.sees("capacity: from 'Max tonnes'")
    page.choose("Type a table in", "customer_lanes")
    paste = """const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", arguments[1]);
        arguments[0].dispatchEvent(new ClipboardEvent("paste", { clipboardData }));"""
    copied = "North\tBakery\t2\r\nSouth\tBakery\t1\r\n"
    page.use("input", "Row 2, column 1", lambda cell: page.script(paste, cell, copied))
    page.click("Save the table")
    page.sees("Ready: 2 DCs")
    assert solved(page) == 9 + 35 * 2


def test_a_moved_site_changes_the_plan_and_no_file_of_the_user(open_study, visit):
    page = visit(open_study("example"))
    before = solved(page)
    page.click("Data")
    page.click("The sites on the map")
    page.type("Find a site", "Recife" + Keys.ENTER)
    page.type("Latitude", "-9.5")
    page.click("Move it")
    page.sees("moved_sites.csv")
    page.settle()
    pin = page.script("return document.querySelector('.site.pin')")
    ActionChains(page.browser).click_and_hold(pin).move_by_offset(-9, 0).move_by_offset(-9, 0).release().perform()
    moved = page.workbench.folder / "moved_sites.csv"
    wait_until(lambda: float(moved.read_text().splitlines()[-1].split(",")[3]) < -35.5, "the drag")
    assert len(moved.read_text().splitlines()) == 2
    assert (page.workbench.folder / "dcs.csv").read_bytes() == (ROOT / "instances/example/dcs.csv").read_bytes()
    page.click("Plan")
    page.sees("out of date")
    page.click("Solve again")
    after = wait_until(lambda: (cost := page.cost("plan")) != before and cost)
    assert cost_by_command(page, "solve") == pytest.approx(after, rel=1e-9)


def test_a_stop_keeps_the_best_plan(open_study, visit, tmp_path):
    subprocess.run([PROGRAM, "generate", "--dcs", "80", "--customers", "400", "--products", "2", "--out",
                    tmp_path / "study"], check=True)
    page = visit(open_study())
    page.click("Plan")
    page.type("Seconds", "9000")
    page.click("Solve")
    live = float(wait_until(lambda: page.script("return document.getElementById('cost')?.dataset.cost")))
    page.click("Stop, and keep the best")
    kept = page.cost("plan")
    assert kept <= live
    summary = json.loads((page.workbench.folder / "workbench/plan-1/summary.json").read_text())
    assert (summary["stop_reason"], summary["cost"]) == ("interrupted", kept)


def test_a_reload_a_second_tab_and_a_killed_server_lose_nothing(open_study, visit):
    page = visit(open_study("example"))
    solved(page)
    page.click("What if")
    page.type("Find a site or customer", "Recife" + Keys.ENTER)
    shut = answer_to(page, lambda: page.use("button", "Force it shut", lambda control: control.send_keys(Keys.ENTER)))
    page.browser.refresh()
    assert page.cost("what-if") == shut

    first_tab = page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.browser.get(page.workbench.address + "#what-if")
    page.type("Name", "Without Recife" + Keys.ENTER)
    page.sees("Kept, side by side")
    page.browser.close()
    page.browser.switch_to.window(first_tab)
    page.sees("Kept, side by side")

    page.workbench.kill()
    page.sees("The workbench has ended")
    page = visit(open_study())
    page.click("What if")
    assert page.cost("what-if") == shut
    page.sees("Without Recife")
    requested = page.script("return performance.getEntriesByType('resource').map(({ name }) => name)")
    assert requested and all(address.startswith(page.workbench.address) for address in requested)
