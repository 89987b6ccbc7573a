"""Reports in a real browser."""

import base64
import os
import re
import shutil

import pytest
from selenium import webdriver

from cpsched import Cover, Leave, RosterProblem, Shift, read_problem, read_result, write_solution
from tests.support import AWKWARD, ROOT


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = "headless disable-gpu disable-dev-shm-usage disable-background-networking disable-component-update"
    for flag in [
        *flags.split(),
        "window-size=1280,900",
        *["no-sandbox"] * (hasattr(os, "geteuid") and not os.geteuid()),
    ]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture
def show(browser, tmp_path):
    def show(problem, solution):
        write_solution(problem, solution, tmp_path / "report.html", source="<i>ward.toml")
        browser.get((tmp_path / "report.html").as_uri())
        assert not browser.execute_script("return document.querySelector('script, link, img, [src], [href]')")
        assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")

    return show


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())", selector
    )


def pages(browser):
    return len(re.findall(rb"/Type\s*/Page\b", base64.b64decode(browser.print_page())))


def test_a_plan_has_every_section_and_prints_its_folded_days(browser, show):
    folder = ROOT / "tests" / "released" / "1"
    result = read_result(folder / "plan.result.json")
    show(read_problem(folder / "plan.toml"), result)
    assert texts(browser, "h2")[:4] == ["Roster", "The day, shift by shift", "Cover", "Service level"]
    assert len(texts(browser, ".pause")) == sum(len(shift.breaks) for shift in result.solution.shifts) > 0
    height = "return document.querySelector('details:last-of-type').offsetHeight"
    folded = browser.execute_script(height)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert browser.execute_script(height) > 3 * folded and 1 <= pages(browser) <= 6
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_names_stay_text_and_faults_show_without_colour(browser, show):
    rules = [Leave(who="<b>", name="<script>alert(1)</script>"), Cover(at_least=99, weight=1)]
    problem = RosterProblem(days=1, shifts=[Shift("<u>", "08:00", "12:00")], employees=AWKWARD, rules=rules)
    show(problem, {name: ["<u>"] for name in AWKWARD})
    assert texts(browser, ".days tbody th")[:-1] == AWKWARD and texts(browser, "h1") == ["<i>ward"]
    assert texts(browser, "u") == [] and texts(browser, "td b") == ["!!"]
    assert texts(browser, ".short") == [f"{len(AWKWARD)}/99\u25bc"]


def test_a_year_of_150_people_is_whole_and_fits_the_width(browser, show):
    names = [f"N{number}" for number in range(150)]
    problem = RosterProblem(days=364, shifts=[f"s{number}" for number in range(32)], employees=names)
    show(problem, {name: [f"s{(at + day) % 32}" for day in range(364)] for at, name in enumerate(names)})
    assert browser.execute_script("return document.querySelectorAll('.days td').length") == 150 * 364
    assert browser.execute_script("const b = document.querySelector('.block'); return b.scrollWidth <= b.clientWidth")
