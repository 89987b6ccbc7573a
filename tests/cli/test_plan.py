"""The planner's path: the example, its files as people save them, and what is wrong with them."""

import csv
import datetime
import io
import json
import shutil

import attrs
import jsonschema
import openpyxl
import pytest

from cpsched import InputError, Leave, json_schema, read_problem, write_problem
from cpsched.cli import main
from cpsched.io import native
from tests.support import DESK, INSTANCES, data

CLEAN = read_problem(INSTANCES / "plan" / "plan.toml")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(INSTANCES / "plan", tmp_path / "plan"))
    return tmp_path / "plan"


def edit(path, old, new, encoding="utf-8"):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding=encoding)


def test_init_writes_the_example_and_overwrites_nothing(tmp_path, capsys):
    assert main(["init", str(tmp_path / "new")]) == 0 and read_problem(tmp_path / "new" / "plan.toml") == CLEAN
    (tmp_path / "new" / "staff.csv").write_text("mine")
    assert main(["init", str(tmp_path / "new")]) == 2 and (tmp_path / "new" / "staff.csv").read_text() == "mine"
    assert "there already" in capsys.readouterr().err


def test_a_plan_fits_the_schema_and_round_trips_whole(tmp_path):
    plain = json.loads(json.dumps(native.loads((INSTANCES / "plan" / "plan.toml").read_text()), default=str))
    jsonschema.validate(plain, json_schema())
    write_problem(CLEAN, tmp_path / "whole.toml")
    assert read_problem(tmp_path / "whole.toml") == CLEAN


def test_a_roster_edited_in_a_spreadsheet_is_checked_and_replanned(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_problem(DESK, "plan.toml")
    assert main(["plan", "--work-limit", "4"]) == 0 and len(list(tmp_path.glob("roster/calendars/*.ics"))) == 10
    book = openpyxl.load_workbook("roster/roster.xlsx")
    cell = next(row[2] for row in book["Roster"].iter_rows(min_row=2) if row[2].value)
    cell.value, ill = None, cell.offset(column=-2).value
    book.save("edited.xlsx")
    assert main(["check", "plan.toml", "edited.xlsx"]) == 0 and "The target is missed" in capsys.readouterr().out
    write_problem(DESK.with_rules(Leave(who=ill, days=1)), "plan.toml")
    assert main(["plan", "--start", "roster/roster.xlsx"]) == 2
    assert (
        main(["plan", "--start", "edited.xlsx", "--replan-from", "2027-03-30", "--work-limit", "4", "--out", "new"])
        == 0
    )
    old, new = (
        list(csv.reader((tmp_path / name / "roster.csv").read_text().splitlines())) for name in ("roster", "new")
    )
    assert [row[1] for row in old] == [row[1] for row in new] and not next(row[2] for row in new if row[0] == ill)


def test_a_missed_target_exits_1_with_the_roster_written(tmp_path, capsys):
    write_problem(DESK.with_rules(Leave(who=list(DESK.names[2:]))), tmp_path / "plan.toml")
    assert main(["plan", str(tmp_path / "plan.toml"), "--work-limit", "3", "--json"]) == 1
    assert (
        any(json.loads(capsys.readouterr().out)["short"]) and "short;" in (tmp_path / "roster/report.html").read_text()
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_staff_list_as_people_save_it(folder, encoding, delimiter):
    heading, *rows = csv.reader((folder / "staff.csv").read_text(encoding="utf-8").splitlines())
    heading = [f" {cell.upper().replace('HOURS', 'hours/week')}" for cell in heading]
    rows = [
        [cell.replace(".5", ",5").replace("2027-01-04", "04.01.2027").replace("full", "Full") for cell in row]
        for row in rows
    ]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(
        [["Team list"], [], *(row[::-1] for row in [heading, *rows])]
    )
    (folder / "staff.csv").write_bytes(text.getvalue().encode(encoding))
    assert read_problem("plan.toml") == CLEAN


def test_one_workbook_with_both_tables(folder):
    def typed(cell):
        for kind in (float, datetime.datetime.fromisoformat):
            try:
                return kind(cell)
            except ValueError:
                continue
        return cell or None

    book = openpyxl.Workbook()
    book.active.title, book.active["A1"] = "Staff (old)", "Name"
    for title in ("staff", "calls"):
        sheet = book.create_sheet(title.capitalize())
        for row in [["A title"], [], *csv.reader((folder / f"{title}.csv").read_text(encoding="utf-8").splitlines())]:
            sheet.append([None, *map(typed, row)])
        edit(folder / "plan.toml", f"{title}.csv", "book.xlsx")
    book.save("book.xlsx")
    assert read_problem("plan.toml") == CLEAN


@pytest.mark.parametrize(("name", "page"), [("Łucja Wałęsa", "cp1250"), ("Ольга", "cp1251")])
def test_another_code_page_is_refused_until_it_is_named(folder, name, page):
    edit(folder / "staff.csv", "Zoë", name, page)
    with pytest.raises(InputError, match=r"staff\.csv, line 23: .*encoding = "):
        read_problem("plan.toml")
    edit(folder / "plan.toml", "# [reading]", f'[reading]\nencoding = "{page}"')
    assert read_problem("plan.toml").names[-1] == name


def test_leave_lowers_the_minimum_and_other_columns_are_named(folder):
    edit(folder / "staff.csv", "Days,Leave", "Days,Leave,Email")
    problem = read_problem("plan.toml")
    least = {who: rule.at_least for rule in problem.rules if rule.name == "min hours" for who in rule.who}
    assert (least["Ada"], least["Gus"], least["Cy"]) == (1800, 1440, 1080) and "not used: Email" in problem.notes[0]


def test_leave_counts_only_on_days_that_could_be_worked(folder):
    lines = [
        "Name,Groups,Hours,Days,Leave",
        "Hana,senior,37.5,Mon-Fri,8 Jan 2027 - 10 Jan 2027",
        "Al,,22.5,Mon-Wed,2027-01-04",
    ]
    (folder / "staff.csv").write_text("\n".join([*lines, "Total,,60"]))
    totals = {(r.who, r.at_least, r.at_most) for r in read_problem("plan.toml").rules if "hours" in r.label and r.days}
    assert totals == {(("Hana",), 1800, None), (("Hana",), None, 1800), (("Al",), 900, None), (("Al",), None, 900)}


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Day,Time,Received,Abandoned calls", "{time:%a},{time:%H:%M},{calls},3"),
        ("Date,Time,Inbound,Forecast AHT", "{first},{time:%H%M},{calls},240"),
        ("Interval ending,Calls", "{end},{calls}"),
    ],
)
def test_a_forecast_as_call_centres_export_it(folder, heading, form):
    rows = [line.split(",") for line in (folder / "calls.csv").read_text().splitlines()[1:]]
    rows.sort(key=lambda row: row[0][:10], reverse=True)
    lines, dates = [heading], set()
    for text, calls in rows:
        time, first = datetime.datetime.fromisoformat(text), text[:10] * (text[:10] not in dates)
        lines.append(form.format(time=time, first=first, calls=calls, end=time + datetime.timedelta(minutes=30)))
        dates.add(text[:10])
    (folder / "calls.csv").write_text("\n".join(lines))
    assert read_problem("plan.toml").calls == CLEAN.calls


def test_one_evenings_calls_across_midnight_and_a_closed_hour_stand_for_every_day(folder):
    (folder / "calls.csv").write_text("Time,Calls\n20:00,9\n21:00,8\n23:00,7\n00:00,6\n")
    hours = 'edges = "cyclic"\nopening_hours = ["20:00-22:00", "23:00-01:00"]\ntemplates = [{ name = "a", hours = 2 }]'
    head = (
        (folder / "plan.toml")
        .read_text()
        .partition("[opening_hours]")[0]
        .replace('staff = "staff.csv"', 'employees = "x"')
    )
    (folder / "plan.toml").write_text(head + hours)
    assert {(sum(day), day[0]) for day in read_problem("plan.toml").calls} == {(30, 3)}


def test_an_edited_roster_is_not_overwritten_and_a_leaver_is_dropped(tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.chdir(tmp_path)
    write_problem(DESK, "plan.toml")
    assert main(["plan", "--work-limit", "3"]) == 0
    edit(tmp_path / "roster" / "roster.csv", "P10,", "P11,")
    assert main(["plan"]) == 2 and "roster.csv: it has been edited" in capsys.readouterr().err
    (tmp_path / "roster" / "roster.csv").rename("edited.csv")
    write_problem(attrs.evolve(DESK, employees=[*DESK.names[:9], "New"]), "plan.toml")
    assert main(["plan", "--start", "edited.csv", "--work-limit", "3"]) == 0 and 'unknown employee "P11"' in caplog.text
    assert {path.stem for path in tmp_path.glob("roster/calendars/*")} == {*DESK.names[:9], "New"}


def test_history_becomes_a_profile_and_says_so(folder):
    edit(folder / "plan.toml", 'forecast = "calls.csv"', 'call_history = "calls.csv"')
    heading, *lines = (folder / "calls.csv").read_text().splitlines()
    past = [
        f"{datetime.datetime.fromisoformat(time) - datetime.timedelta(weeks=weeks)},{int(calls) * factor}"
        for weeks, factor in ((30, 100), (2, 0.5), (1, 1.5), (0, 100))
        for time, calls in (line.split(",") for line in lines)
    ]
    (folder / "calls.csv").write_text("\n".join([heading, *past]))
    problem = read_problem("plan.toml")
    assert problem.calls == CLEAN.calls and "mean of each weekday and time from 2026-12-21" in problem.notes[0]


def test_a_week_of_the_bank(folder):
    edit(folder / "plan.toml", "calls.csv", data("bank_calls.csv").as_posix())
    edit(folder / "plan.toml", "2027-01-04", "2003-03-03")
    edit(folder / "plan.toml", 'Sat = "09:00-17:00"\n2027-01-08 = "08:00-18:00"', "")
    problem = read_problem("plan.toml")
    lines = [line for line in data("bank_calls.csv").read_text().splitlines() if line.startswith("2003-03-04")]
    assert sum(problem.calls[1]) == sum(float(line[17:]) for line in lines if "08:00" <= line[11:16] < "20:00")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("plan.toml", "forecast =", "forcast =", 'plan.toml: unknown key "forcast". Did you mean "forecast"?'),
        ("plan.toml", "calls.csv", "none.csv", "none.csv: cannot be read"),
        ("plan.toml", "weeks = 1", "weeks = 2", "nothing for Mon 2027-01-11 08:00, which is open"),
        ("plan.toml", "aht_seconds = 240", "aht_seconds = nan", "aht_seconds must be a number above 0"),
        ("plan.toml", '"Hana"', '"Hanna"', 'rule 3 "Hana would like Saturday off": unknown employee "Hanna"'),
        ("calls.csv", "2027-01-", "2026-01-", "name it in call_history"),
        ("calls.csv", "2027-01-05 09:00", "2027-01-05 09:30", 'give repeated = "sum" under [reading]'),
        ("staff.csv", "Ben,", "Ada,", 'staff.csv, line 3: employee "Ada" is listed twice'),
        ("staff.csv", "Ada,senior,30", "Ada,senior,-30", "staff.csv, line 2, min hours: the hours of a week must be"),
        ("staff.csv", "Max hours", "Max huors", 'line 1: unknown column "Max huors". Did you mean "max hours"?'),
        ("staff.csv", "2027-01-04", "04/01/2027", "could begin with the day or the month: give date_order under"),
        ("staff.csv", "Mon-Fri", "Mon-Frey", 'line 5, days: unknown day "Mon-Frey"'),
        ("staff.csv", "2027-01-04", "5-7 Jan", 'line 8, leave: "5-7 Jan" is not a date'),
        ("staff.csv", "2027-01-04", "from 2027-01-04", 'leave: "from 2027-01-04" is not a date'),
        ("staff.csv", "Mon-Fri", "4", 'for a number of days, use "Max days"'),
        ("calls.csv", "2027-01-", "2028-01-", "it has nothing for the opening hours from Mon 2027-01-04"),
        ("staff.csv", "Name", "Nom", 'there is no heading with a column "Name"'),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_cure(folder, capsys, name, old, new, message):
    edit(folder / name, old, new)
    assert main(["plan"]) == 2 and message in capsys.readouterr().err and not (folder / "roster").exists()
