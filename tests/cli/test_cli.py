import json
import subprocess
import sys

import pytest

from cpsched.cli import main
from tests.support import NRP, data


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "week").write_text(NRP)
    (tmp_path / "hopeless").write_text(NRP.replace("Cy,3,4", "Cy,0,1,2,3,4"))

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("out", ["roster.csv", "roster.xml", "result.json", "result.toml"])
def test_what_solve_writes_check_reads(run, out):
    code, output, errors = run("solve", "week", "--json", "--out", out, "--workers", 2, "--seed", 1, "--time-limit", 30)
    result = json.loads(output)
    assert (code, errors, result["status"]) == (0, "", "optimal")
    assert result["objective"] == result["bound"] == sum(result["penalties"].values()) and result["seconds"] > 0
    code, output, _ = run("check", "week", out, "--json")
    verdict = json.loads(output)
    assert (code, verdict["feasible"], verdict["objective"]) == (0, True, result["objective"])
    assert sum(violation["cost"] for violation in verdict["violations"]) == result["objective"]


def test_a_person_sees_the_roster_and_the_penalties(run):
    _, output, _ = run("solve", "week")
    assert all(part in output for part in ("Mo Tu We", "\nAda ", "Optimal, objective", "Penalties by rule"))


def test_an_illegal_roster_exits_1(run, tmp_path):
    (tmp_path / "idle.csv").write_text(
        "Employee,0,1,2,3,4,5,6\n" + "".join(f"{n},,,,,,,\n" for n in ("Ada", "Ben", "Cy"))
    )
    code, output, _ = run("check", "week", "idle.csv")
    assert code == 1 and "minimum minutes, Ada" in output


def test_no_roster_exits_1_and_is_explained(run, tmp_path):
    code, output, _ = run("solve", "hopeless", "--json", "--out", "roster.csv")
    result = json.loads(output)
    assert (code, result["status"], result["objective"], result["bound"]) == (1, "infeasible", None, None)
    assert "Cy" in result["notes"][0] and not (tmp_path / "roster.csv").exists()
    code, output, _ = run("explain", "hopeless", "--json")
    assert code == 1 and {part["who"] for part in json.loads(output)["conflict"]} == {"Cy"}
    assert run("explain", "week")[:2] == (0, "There is no conflict: the hard rules can all be met.\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing"], "missing: cannot be read: no such file"),
        (["solve", "."], ".: cannot be read"),
        (["solve", "missing", "--out", "no/such/roster.csv"], "no/such/roster.csv: cannot be written"),
        (["solve", "week", "--out", "."], ".: cannot be written"),
        (["solve", "week", "--out", "week"], "week: this is the input file"),
        (["solve", "week", "--time-limit", "nan"], "time_limit must be a number above 0"),
        (["solve", "week", "--method", "magic"], 'unknown method "magic"'),
        (["solve", "week", "--replan-from", "2"], "need --start"),
        (["check", "week", "week"], "week, line "),
        (["convert", "week", "week.pdf"], "week.pdf: the name must end in"),
    ],
)
def test_bad_input_exits_2(run, arguments, message):
    code, output, errors = run(*arguments)
    assert (code, output) == (2, "") and message in errors


def test_convert_and_replan(run):
    assert run("convert", "week", "week.toml")[0] == run("solve", "week.toml", "--out", "old.csv")[0] == 0
    _, output, _ = run("solve", "week", "--start", "old.csv", "--replan-from", 3, "--json")
    assert json.loads(output)["penalties"] == json.loads(run("check", "week", "old.csv", "--json")[1])["penalties"]


def test_inrc2_goes_to_a_folder_of_weeks(run, tmp_path):
    instance = data("inrc2", "n005w4_0_1-2-3-3")
    _, output, _ = run("solve", instance, "--out", "weeks/", "--work-limit", 1, "--json")
    assert (tmp_path / "weeks/sol-week3.txt").read_text().startswith("SOLUTION\n3 n005w4\n\nASSIGNMENTS = ")
    assert json.loads(run("check", instance, "weeks", "--json")[1])["objective"] == json.loads(output)["objective"]


def test_checking_loads_no_solver(run):
    run("solve", "week", "--out", "roster.csv")
    script = "import sys; from cpsched.cli import main; main(['check', 'week', 'roster.csv']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "Legal" in output and "ortools" not in output and "numba" not in output


def test_the_process_flushes_its_output_and_exits_with_the_code(run):
    done = subprocess.run([sys.executable, "-m", "cpsched", "solve", "hopeless", "--json"], capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "infeasible")
