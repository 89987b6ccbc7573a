import shlex
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from cpsched import DisagreementError, InputError, check, read_problem, read_solution
from cpsched.bench import Solver, read_rows, report, run
from cpsched.cli import main
from tests.support import NRP, data

SOLVERS = Path(__file__).with_name("solvers.py")


def entered(name):
    return Solver.function(name, f"{SOLVERS}:{name}")


@pytest.fixture
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GATE", str(tmp_path))
    (tmp_path / "week.txt").write_text(NRP)
    return tmp_path / "week.txt"


def eventually(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def starts(seed):
    return [int(path.name.rpartition("-")[2]) for path in Path().glob(f"started-{seed}-*")]


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_methods_functions_and_commands_are_checked_and_kept_alike(week):
    line = f"{shlex.quote(sys.executable)} -m cpsched solve {{problem}} --out {{out}} --method cpsat --seed {{seed}}"
    rows = run(week, "run", solvers=["auto", entered("honest"), Solver.command("command", line)])
    assert sorted(rows, key=lambda row: row.key) == read_rows("run")
    assert [row.status for row in rows] == ["optimal", "feasible", "feasible"]
    for row in rows:
        verdict = check(problem := read_problem(week), read_solution(problem, f"run/solutions/{row.key}.json"))
        assert verdict.objective == row.objective == row.trace[-1][1] == rows[0].bound
        assert (
            row.peak_megabytes > 20
            and row.versions["ortools"]
            and row.hardware["cores"]
            and row.options["workers"] == 2
        )


def test_a_failure_is_a_row_and_not_the_end(week):
    rows = run(week, "run", solvers=map(entered, ["idle", "broken", "greedy"]), memory_limit=600)
    rows += run(week, "slow", solvers=[entered("sleepy")], time_limits=[0.1], grace=0.1)
    assert [(row.status, row.objective) for row in rows] == [
        (s, None) for s in ("illegal", "crashed", "memory", "timeout")
    ]
    assert "minimum minutes" in rows[0].message and rows[1].message == "RuntimeError: <b>out of ideas</b>"
    assert "&lt;b&gt;out of ideas" in report(rows, "html")


def test_a_bound_above_a_legal_cost_fails_loudly(week, capsys):
    assert main(["bench", "week.txt", "--out", "run", "--function", f"boastful={SOLVERS}:boastful"]) == 3
    assert "exceeds the cost" in capsys.readouterr().err
    with pytest.raises(DisagreementError):
        report(read_rows("run"))


def test_a_run_that_is_killed_resumes_with_nothing_lost_or_repeated(week):
    arguments = ["bench", "week.txt", "--out", "run", "--seed", "0", "1", "2", "--function", f"gated={SOLVERS}:gated"]
    with subprocess.Popen([sys.executable, "-m", "cpsched", *arguments]) as runner:
        try:
            (orphan,) = eventually(lambda: starts(1))
            assert main(arguments) == 2, "the folder is in use"
        finally:
            runner.kill()
    eventually(lambda: gone(orphan))
    (first,) = read_rows("run")
    Path("open").touch()
    assert main(arguments) == main(arguments) == 0
    assert [row.seed for row in read_rows("run")] == [0, 1, 2] and read_rows("run")[0] == first
    assert [len(starts(seed)) for seed in range(3)] == [1, 2, 1]
    with pytest.raises(InputError, match="already holds a run"):
        run(week, "run", solvers=[entered("gated")], workers=1)


def test_a_cluster_survives_the_death_of_a_worker(week):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        arguments = [
            "bench",
            "week.txt",
            "--out",
            "run",
            "--seed",
            "0",
            "1",
            "2",
            "--function",
            f"gated={SOLVERS}:gated",
        ]
        with subprocess.Popen(
            [sys.executable, "-m", "cpsched", *arguments, "--scheduler", cluster.scheduler_address]
        ) as runner:
            try:
                (child,) = eventually(lambda: starts(1))
                psutil.Process(child).parent().kill()
                eventually(lambda: gone(child))
            finally:
                Path("open").touch()
            assert runner.wait(300) == 0
    assert [(row.seed, row.status) for row in read_rows("run")] == [(seed, "feasible") for seed in range(3)]
    assert len(starts(1)) == 2


def test_suites_have_their_references(tmp_path):
    data("nrp")
    rows = run(["nrp", "papers"], tmp_path, only=["Instance2", "bhulai*"])
    rows += run("inrc2", tmp_path / "inrc2", only="n005*", time_limits=1)
    assert [row.objective for row in rows[:2]] == [828, 167] and rows[2].status == "feasible"
    assert all(source in report(rows) for source in ("schedulingbenchmarks.org", "Bhulai", "organisers"))
