import json
import re

import pytest

from cpsched.cli import main

CLEAN = "time,calls\n2027-01-14 12:30,100\n2027-01-14 13:00,0\n2027-01-14 13:30,1250.5\n"


@pytest.fixture
def staff(tmp_path, capsys):
    def staff(text, *options):
        (tmp_path / "calls.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        code = main(["staff", str(tmp_path / "calls.csv"), "--aht", "180", "--target", "80/20", "--json", *options])
        output, errors = capsys.readouterr()
        return json.loads(output) if code == 0 else f"{code}: {errors}"

    return staff


def test_requirements_and_their_options(staff):
    assert staff(CLEAN)["required"] == [14, 0, 132] and staff(CLEAN)["interval_seconds"] == 1800
    assert staff(CLEAN, "--shrinkage", "0.3")["required"] == [20, 0, 189]
    assert staff(CLEAN, "--shrinkage", "0.3", "--fractional")["required"][0] == 19
    assert staff(CLEAN, "--occupancy", "0.8")["required"] == [14, 0, 157]
    assert staff(CLEAN, "--patience", "60")["required"][2] < 125
    lower, enough = (staff(CLEAN, "--method", method) for method in ("strict-bound", "transient"))
    assert lower["required"] <= enough["required"] and min(enough["service_level"]) >= 0.8
    assert staff(CLEAN, "--method", "lag-max")["required"] == [14, 14, 132]


@pytest.mark.parametrize(
    "text",
    [
        "12:30,100\n13:00,0\n13:30,1250.5",
        "Forecast of 08:00\n\n CALLS ;Start\n100;12:30 PM\n0;1:00 pm\n\n1.250,5;1:30 PM\n1.350,5;Total\n".encode(
            "utf-16"
        ),
        'Date,Time,AHT,Calls offered\n01/14/2027,12:30:00,9,100\n1/14/27,13:00,9,0\n1/14/27,13:30,9,"1,250.5"',
        "Zeit\tAnrufe\n14.01.2027 12:30\t100\n14.01.2027 13:00\t0\n14.01.2027 13:30\t1250,5\n",
        "time,calls\n46401.520833333,100\n46401.541666667,0\n46401.5625,1250.5\n",
        "time,calls\n2027-01-14T12:30:00+01:00,100\n2027-01-14T13:00:00+01:00,0\n2027-01-14T13:30:00+01:00,1250.5\n",
        "interval,calls\n23:30-00:00,100\n00:00-00:30,0\n00:30-01:00,1250.5\n",
    ],
)
def test_a_forecast_as_people_save_it(staff, text):
    assert staff(text)["required"] == [14, 0, 132]


@pytest.mark.parametrize(
    ("text", "message", "option", "required"),
    [
        ("t,calls\n8:00,100\n8:30,100\n9:30,0", "line 4: the interval 09:00 is missing", "--missing zero", [14, 14, 0]),
        ("t,calls\n8:00,50\n8:00,50\n8:30,0", "line 3: 08:00 is also on line 2", "--repeated sum", [14, 14, 0]),
        ("t,calls\n03/04/2027 8:00,100\n03/04/2027 8:30,0", "line 2: .*day or the month", "--date-order dmy", [14, 0]),
        ('t,calls\n8:00,"1,250"\n8:30,0', "line 2: .*group thousands", "--decimal-mark .", [132, 0]),
        ("t,sales,help\n8:00,100,0\n8:30,0,0", "any of sales, help", "--calls-column sales", [14, 0]),
        ("t,calls\n8:00,100", "how long an interval is", "--interval 30", [14]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(staff, text, message, option, required):
    assert re.search(f"2: .*calls.csv, .*{message}.*{option.split()[0]}", staff(text))
    assert staff(text, *option.split())["required"] == required


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",0\n", ",-4\n", "line 3: calls must not be negative"),
        (",100", ",NaN", 'line 2: "NaN" is not a number'),
        (",100", ",", "line 2: a number is missing"),
        (",100", ",many", 'line 2: "many" is not a number'),
        ("13:00", "25:00", "line 3: .* is not a time"),
        ("1250.5", "1250,5", "line 4: this line has more cells"),
    ],
)
def test_bad_forecasts(staff, old, new, message):
    assert re.search(f"2: .*{message}", staff(CLEAN.replace(old, new)))


def test_nights_are_not_missing_intervals(staff):
    report = staff("time,calls\n2027-01-15 08:00,7\n2027-01-14 19:30,100\n2027-01-14 20:00,0\n2027-01-15 08:30,0\n")
    assert (report["interval_seconds"], report["required"]) == (1800, [2, 14, 0, 0])
