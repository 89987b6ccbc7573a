"""Published rosters score their published totals."""

import re

import pytest

from cpsched import check, read_problem, read_solution, write_problem, write_solution
from tests.support import ROOT, data


def published(number):
    (path,) = (p for p in data("nrp-rosters").glob("*.csv") if re.findall(r"\d+", p.stem)[0] == str(number))
    return path, int(re.findall(r"\d+", path.stem)[-1])


@pytest.mark.parametrize("number", range(1, 21))
@pytest.mark.parametrize("pattern", ["nrp/Instance{}.txt", "nrp-xml/Instance{}.ros"])
def test_benchmark_roster(number, pattern):
    problem, (path, objective) = read_problem(data(pattern.format(number))), published(number)
    verdict = check(problem, read_solution(problem, path))
    assert (verdict.feasible, verdict.objective) == (True, objective)


@pytest.mark.parametrize("source", ["nrp/Instance12.txt", "nrp-xml/Instance12.ros"])
@pytest.mark.parametrize("suffix", [".ros", ".toml", ".json"])
def test_a_converted_instance_judges_rosters_alike(source, suffix, tmp_path):
    problem = read_problem(data("nrp/Instance12.txt"))
    write_problem(read_problem(data(source)), tmp_path / f"copy{suffix}")
    copy, best = read_problem(tmp_path / f"copy{suffix}"), read_solution(problem, published(12)[0])
    legal = []
    for name in problem.frame.names[:30]:
        roster = {**best, name: [*best[name][:9], best[name][8], *best[name][10:]]}
        ours, theirs = check(problem, roster), check(copy, roster)
        assert (theirs.feasible, theirs.objective) == (ours.feasible, ours.objective)
        legal.append(ours.feasible)
    assert set(legal) == {True, False}


@pytest.mark.parametrize("index", range(10))
def test_inrc2_solution(index, tmp_path):
    folder = sorted(data("inrc2", "solutions").iterdir())[index]
    problem = read_problem(source := data("inrc2", folder.name))
    roster = read_solution(problem, folder)
    verdict = check(problem, roster)
    assert verdict.feasible
    assert f"Total cost: {verdict.objective}" in (folder / "costs.txt").read_text().splitlines()
    write_solution(problem, roster, tmp_path / "weeks", source=source)
    assert read_solution(problem, tmp_path / "weeks") == roster


def test_our_roster_below_the_organisers_example():
    problem = read_problem(data("inrc2", "n005w4_0_1-2-3-3"))
    verdict = check(problem, read_solution(problem, ROOT / "benchmarks" / "records" / "n005w4_0_1-2-3-3.csv"))
    assert verdict.feasible and verdict.objective == 1470
