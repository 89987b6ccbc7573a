"""What a release has promised. Add to the files beside this one; never change or remove what they hold."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from cpsched import bench, check, read_problem, read_result, read_solution
from cpsched.cli import main
from cpsched.io import native
from scripts.surface import surface
from tests.support import INSTANCES, KINDS

HERE = Path(__file__).parent
RESULT = {"version", "kind", "status", "objective", "bound", "seconds", "penalties", "notes", "trace", "solution"}
VIOLATION = {"rule", "message", "who", "when", "day", "last_day", "amount", "cost", "hard"}
VERSIONS = pytest.mark.parametrize("folder", [HERE / str(version) for version in range(1, native.VERSION + 1)], ids=str)


def test_names_signatures_and_flags():
    assert surface() == (HERE / "surface.txt").read_text().splitlines()


@VERSIONS
@pytest.mark.parametrize("kind", KINDS)
def test_stored_problems_and_results_open_whole(folder, kind):
    problem, result = read_problem(folder / f"{kind}.toml"), read_result(folder / f"{kind}.result.json")
    for path in [folder / f"{kind}.result.json", *folder.glob(f"{kind}.csv"), *folder.glob(f"{kind}.xlsx")]:
        verdict = check(problem, read_solution(problem, path))
        assert verdict.feasible and verdict.objective == result.objective
    stored = json.loads((folder / f"{kind}.result.json").read_text(encoding="utf-8"))
    assert stored | {"version": native.VERSION} == native.result_data(result)


@VERSIONS
def test_a_stored_plan_with_its_tables(folder):
    assert read_problem(folder / "tables" / "plan.toml") == read_problem(folder / "tables" / "whole.json")


@VERSIONS
def test_a_stored_benchmark_run(folder):
    (row,) = bench.read_rows(folder / "run")
    assert (row.instance, row.status) == ("roster", "optimal") and "roster" in bench.report([row])
    assert row.objective == read_result(folder / "run" / "solutions" / f"{row.key}.json").objective


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("solve 1/roster.toml", RESULT),
        ("solve 1/shifts.toml", RESULT | {"staffing", "service_levels"}),
        ("solve 1/periods.toml", RESULT | {"cost", "distance"}),
        ("solve 1/seniority.toml", RESULT | {"unassigned", "levels_proved"}),
        (
            "solve 1/plan.toml --work-limit 2",
            RESULT | {"paid_hours", "required", "staffing", "short", "service_levels"},
        ),
        ("check 1/roster.toml 1/roster.csv", {"feasible", "objective", "penalties", "violations"}),
        ("explain 1/roster.toml", {"status", "conflict", "minimal", "relaxation", "smallest", "seconds"}),
        (
            f"staff {INSTANCES / 'forecast.csv'} --aht 240 --target 80/20",
            {"method", "interval_seconds", "time", "calls", "agents", "required", "service_level"},
        ),
    ],
)
def test_json_keys(line, keys, monkeypatch, capsys):
    monkeypatch.chdir(HERE)
    assert main([*line.split(), "--json"]) == 0 and set(report := json.loads(capsys.readouterr().out)) == keys
    assert set(report.get("violations", [VIOLATION])[0]) == VIOLATION


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


def test_importing_and_help_load_nothing_heavy():
    loaded = python("import sys, cpsched, cpsched.cli; cpsched.cli.parser().format_help(); print(*sys.modules)").stdout
    assert "cpsched.cli" in loaded and not {"numpy", "ortools", "numba", "scipy", "attrs"} & set(loaded.split())


@pytest.mark.parametrize(
    ("module", "code", "extra"),
    [
        ("hypothesis", "import cpsched.testing", "testing"),
        (
            "distributed",
            "from cpsched.bench import run; run('papers', '{}', only=['dano-5'], scheduler='x')",
            "cluster",
        ),
    ],
)
def test_a_missing_extra_says_what_to_install(module, code, extra, tmp_path):
    last_line = python(f"import sys; sys.modules['{module}'] = None; {code.format(tmp_path)}").stderr.splitlines()[-1]
    assert "pip install" in last_line and f"[{extra}]" in last_line
