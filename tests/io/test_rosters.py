import os

import pytest

from cpsched import InputError, Roster, RosterProblem, read_solution, write_solution
from cpsched.io import roster_table, roster_xml, table

PROBLEM = RosterProblem(days=3, shifts=["E", "L"], employees=["Ada", "Zoë"])
ROSTER = Roster({"Ada": ["E", None, "L"], "Zoë": [None, "L", None]})
CSV = "Employee,0,1,2\nAda,E,,L\nZoë,,L,\n"


def test_the_csv_form(tmp_path):
    write_solution(PROBLEM, ROSTER, tmp_path / "roster.csv")
    assert (tmp_path / "roster.csv").read_text() == CSV


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", ";"),
        CSV.replace(",", "\t"),
        CSV.replace(",", " , "),
        CSV.upper(),
        "sep=;\n" + CSV.replace(",", ";"),
        "Ward 3, January,,\n,,,\n" + CSV + ",,,\n\n",
        CSV.replace("\n", ",,\n"),
        '"2","Name","0","1"\n"","Zoë","","L"\n"L","Ada","E",""',
    ],
)
def test_a_table_as_people_save_it(text):
    assert roster_table.roster_from(table.parse(text), PROBLEM) == ROSTER


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Ada,E", "Ada,X", 'line 2, day 0: unknown shift "X"'),
        ("Ada", "Ida", 'line 2: unknown employee "Ida"'),
        ("Zoë", "Ada", 'line 3: employee "Ada" is listed twice'),
        (",,L\nZ", ",\nZ", "line 2: this line has 2 days, but the problem has 3"),
        (",,L\nZ", ",,L,E\nZ", "line 2: this line has 4 days"),
        (",2", "", "line 1: there is no column for day 2"),
        ("Zoë,,L,\n", "", 'the roster has no row for "Zoë"'),
        ("Employee,0,1,2\n", "", "there is no heading"),
    ],
)
def test_csv_errors(old, new, message):
    with pytest.raises(InputError, match=message):
        roster_table.roster_from(table.parse(CSV.replace(old, new)), PROBLEM)


@pytest.mark.parametrize("name", ["roster.csv", "roster.xml"])
def test_awkward_names_stay_text_and_round_trip(name, tmp_path):
    people = ["=1+1", "'=x", "<b>", 'a,"b"', "-", "# 1"]
    problem = RosterProblem(days=1, shifts=["@home"], employees=people)
    roster = {person: ["@home" if index % 2 == 0 else None] for index, person in enumerate(people)}
    write_solution(problem, roster, tmp_path / name)
    assert read_solution(problem, tmp_path / name) == Roster(roster)
    assert not any(
        bad in (tmp_path / name).read_text() for bad in ("\n=", ",@", "\n-") + ("<b>",) * name.endswith("xml")
    )


def test_the_solution_xml_form():
    text = "".join(line.strip() for line in roster_xml.dumps(PROBLEM, ROSTER, "ward.ros").splitlines())
    assert 'xsi:noNamespaceSchemaLocation="Roster.xsd"><SchedulingPeriodFile>ward.ros</Sch' in text
    assert '<Penalty>0</Penalty><Employee ID="Ada"><Assign><Day>0</Day><Shift>E</Shift></Assign>' in text


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "roster.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match=r"roster\.csv: cannot be written: no space left"):
        write_solution(PROBLEM, ROSTER, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
