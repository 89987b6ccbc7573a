import datetime
import os

import attrs
import icalendar
import openpyxl
import pandas
import pytest

from cpsched import (
    Days,
    InputError,
    Roster,
    RosterProblem,
    Shift,
    read_problem,
    read_result,
    read_solution,
    solve,
    write_calendars,
    write_solution,
)
from cpsched.planning import Schedule
from cpsched.shifts import PlannedShift
from tests.support import AWKWARD, DESK, KINDS, ROOT

SAMPLES = ROOT / "tests" / "released" / "1"
NIGHTS = RosterProblem(
    days=Days("2027-03-27", count=2, timezone="Europe/Berlin"),
    shifts=[Shift("night", "22:00", "06:00", breaks="01:00-01:30"), Shift("=day", "08:00", "16:00"), "call"],
    employees=AWKWARD,
)
ROSTER = Roster({name: ["night", "=day" if index else "call"] for index, name in enumerate(AWKWARD)})


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_in_every_form(kind, tmp_path):
    problem, result = read_problem(SAMPLES / f"{kind}.toml"), read_result(SAMPLES / f"{kind}.result.json")
    for name in ("out.html", "out.xlsx", "out.csv", "out.json"):
        write_solution(problem, result, tmp_path / name)
    table = pandas.DataFrame(result.records())
    assert len(table) and pandas.read_excel(tmp_path / "out.xlsx", "Shifts").shape == table.shape
    assert read_result(tmp_path / "out.json") == result and result.headline() in (tmp_path / "out.html").read_text()
    assert "<table>" in result._repr_html_()
    for name in ("out.xlsx", "out.csv") if kind in ("roster", "breaks", "plan") else ():
        again = read_solution(problem, tmp_path / name)
        assert again == result.solution if kind == "roster" else set(again.shifts) == set(result.solution.shifts)


def test_names_stay_text_and_survive(tmp_path):
    for name in ("out.xlsx", "out.csv", "out.json", "out.toml"):
        write_solution(NIGHTS, ROSTER, tmp_path / name)
        assert read_solution(NIGHTS, tmp_path / name) == ROSTER
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} <= {"s", "n", "d", "b"}
    assert [row[0].value for row in book["Roster"].iter_rows(min_row=2)] == AWKWARD
    assert "<b>" not in solve(NIGHTS, method="cpsat")._repr_html_()


def events(folder):
    calendars = [icalendar.Calendar.from_ical(path.read_bytes()) for path in folder.iterdir()]
    return {str(calendar["x-wr-calname"]): calendar.walk("VEVENT") for calendar in calendars}


def test_calendars_across_a_change_of_the_clocks_with_stable_ids(tmp_path):
    write_calendars(NIGHTS, ROSTER, tmp_path / "first")
    write_calendars(NIGHTS, {name: [None, "night"] for name in AWKWARD}, tmp_path / "second")
    first, second = events(tmp_path / "first"), events(tmp_path / "second")
    assert len(first) == len({path.name.casefold() for path in (tmp_path / "first").iterdir()}) == len(AWKWARD)
    night, call = first[AWKWARD[0]]
    assert [night.decoded(key).isoformat() for key in ("dtstart", "dtend")] == [
        "2027-03-27T21:00:00+00:00",
        "2027-03-28T04:00:00+00:00",
    ]
    assert night["description"] == "Breaks: 01:00-01:30" and call.decoded("dtstart") == datetime.date(2027, 3, 28)
    assert second[AWKWARD[0]][0]["uid"] == call["uid"]
    assert len({str(event["uid"]) for own in first.values() for event in own}) == 2 * len(AWKWARD)
    with pytest.raises(InputError, match="start date"):
        write_calendars(attrs.evolve(NIGHTS, days=2), ROSTER, tmp_path / "third")


@pytest.mark.parametrize(
    "heading",
    ["29/03/2027;30/03/2027", "3/29/27;3/30/27", "Mon 2027-03-29;Tue 2027-03-30", "46475;46476", "Monday;Tue"],
)
def test_a_timetable_as_someone_types_it(heading, tmp_path):
    lines = ["March 2027;;", f"Name;{heading}", "p1;Long 9:00 - 14:00;10:00-15:00 (12:00-12:30)"]
    (path := tmp_path / "typed.csv").write_text("\n".join([*lines, *(f"{name};OFF;-" for name in DESK.names[1:])]))
    assert read_solution(DESK, path).shifts == (
        PlannedShift("long", 0, "09:00", "14:00", breaks="11:30-12:00", who="P1"),
        PlannedShift("long", 1, "10:00", "15:00", breaks="12:00-12:30", who="P1"),
    )


def test_a_rosters_names_settle_its_code_page(tmp_path):
    problem = RosterProblem(days=1, shifts=["день"], employees=["Ольга"])
    (tmp_path / "roster.csv").write_text("Имя;0\nОльга;день", encoding="cp1251")  # noqa: RUF001
    assert read_solution(problem, tmp_path / "roster.csv") == Roster({"Ольга": ["день"]})


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_write_that_fails_midway_leaves_every_old_file_whole(tmp_path, monkeypatch, failure):
    write_calendars(DESK, Schedule([PlannedShift("short", 0, "09:00", "12:00", who="P1")]), tmp_path)
    before, written = {path: path.read_bytes() for path in tmp_path.iterdir()}, iter(range(5, -1, -1))

    def sync(_):
        if not next(written):
            raise failure

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_calendars(DESK, Schedule(), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
