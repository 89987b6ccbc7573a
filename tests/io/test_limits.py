"""Input past the limits, and input damaged at random: nothing but `InputError` may come of it."""

import contextlib
import io
import re
import shutil
import tracemalloc
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpsched import InputError, check, read_problem, read_result, read_solution, write_problem, write_solution
from cpsched.cli import main
from cpsched.io import xlsx
from tests.support import INSTANCES, KINDS, NRP, ROOT

SAMPLES = ROOT / "tests" / "released" / "1"
HEAD = 'version = 1\nkind = "roster"\nshifts = ["d"]\nemployees = ["a"]\n'
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def bomb():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("xl/sharedStrings.xml", " " * (xlsx.LARGEST_UNPACKED + 1))
    return buffer.getvalue()


PROBLEMS = {
    "a billion days": (lambda: HEAD + "days = 1000000000", "20,000"),
    "a billion days in the text format": (lambda: NRP.replace("HORIZON\n7", "HORIZON\n1000000000"), "20,000"),
    "too many cells": (lambda: HEAD.replace('["a"]', str([f"e{n}" for n in range(3000)])) + "days = 20000", "too many"),
    "deep JSON": (lambda: '{"a":' + "[" * 200_000 + "]" * 200_000 + "}", "nested deeper"),
    "deep TOML": (lambda: HEAD + "days = " + "[" * 200_000 + "]" * 200_000, "nested deeper"),
    "a deep TOML key": (lambda: HEAD + "a." * 200_000 + "a = 1", "nested deeper"),
    "a deep TOML key inline": (lambda: HEAD + "b = {" + "a." * 200_000 + "a = 1}", "nested deeper"),
    "deep XML": (lambda: "<a>" * 200_000, "nested deeper"),
    "wide JSON": (lambda: '{"a":[' + "[]," * 3_000_000 + "[]]}", "more values than"),
    "entities": (
        lambda: f'<!DOCTYPE a [<!ENTITY e0 "x">{ENTITIES}]><SchedulingPeriod>&e9;</SchedulingPeriod>',
        "entities",
    ),
    "a long number": (lambda: HEAD + "days = " + "9" * 100_000, "too many digits"),
    "NaN": (lambda: HEAD + 'days = 1\n[[rules]]\nrule = "leave"\nweight = nan', "rule 1: weight must be"),
    "a negative number": (lambda: NRP.replace("E,480", "E,-480"), "line 6.*negative"),
    "a repeated id": (lambda: NRP.replace("Ben,E=7", "Ada,E=7"), "line 11.*twice"),
    "a day outside": (lambda: NRP.replace("Ada,0", "Ada,7"), "line 15.*outside"),
    "nothing": (lambda: "", "empty"),
}
TABLES = {
    "a zip bomb": (bomb, "unpacks to more than"),
    "a broken zip": (lambda: b"PK\x03\x04 and no more", "not a readable .xlsx"),
    "an old workbook": (lambda: b"\xd0\xcf\x11\xe0" + bytes(100), "save it as .xlsx"),
    "too many cells": (lambda: b"," * 6_000_000, "more cells than"),
}


def refused(arguments, path, message, capsys):
    tracemalloc.start()
    try:
        assert main(arguments) == 2 and tracemalloc.get_traced_memory()[1] < 200 * 2**20
    finally:
        tracemalloc.stop()
    assert re.match(f"{re.escape(str(path))}.*{message}", capsys.readouterr().err)


@pytest.mark.parametrize("case", PROBLEMS)
def test_a_problem_is_refused(case, tmp_path, capsys):
    (path := tmp_path / "problem").write_text(PROBLEMS[case][0]())
    refused(["solve", str(path)], path, PROBLEMS[case][1], capsys)


@pytest.mark.parametrize("case", TABLES)
def test_a_table_is_refused(case, tmp_path, capsys):
    (path := tmp_path / "table").write_bytes(TABLES[case][0]())
    refused(["check", str(INSTANCES / "ward.toml"), str(path)], path, TABLES[case][1], capsys)


def test_a_huge_file_is_refused(tmp_path, capsys):
    with (path := tmp_path / "huge").open("wb") as file:
        file.truncate(2**32)
    refused(["solve", str(path)], path, "larger than the limit", capsys)


JUNK = [
    "",
    "0",
    "-1",
    "1",
    "7",
    "99",
    "1e309",
    "nan",
    "1000000000",
    "0.5",
    "true",
    "[]",
    "{}",
    '""',
    '"x"',
    "[[1]]",
    "null",
]
JUNK += ["24:00", "00:00", "9999-12-31", "0001-01-01", "\0", "\n", ",", "<", "é", "²", "!", "@off", "..", "Sun"]


@st.composite
def damaged(draw, text):
    pieces = re.findall(r'"[^"\n]*"|[\w.:-]+|.', text, re.DOTALL)
    words = [place for place, piece in enumerate(pieces) if len(piece) > 1 or piece.isalnum()]
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.sampled_from(words) | st.integers(0, len(pieces) - 1))
        pieces[place] = draw(
            st.sampled_from(JUNK)
            | st.sampled_from(JUNK).map('"{}"'.format)
            | st.sampled_from(words).map(pieces.__getitem__)
        )
    return "".join(pieces)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = shutil.copytree(SAMPLES, tmp_path_factory.mktemp("fuzz") / "files")
    shutil.copytree(INSTANCES / "plan", folder / "example")
    (folder / "nrp.txt").write_text(NRP)
    write_problem(read_problem(folder / "nrp.txt"), folder / "nrp.ros")
    for kind in KINDS:
        write_problem(read_problem(folder / f"{kind}.toml"), folder / f"{kind}.json")
    roster = read_result(folder / "roster.result.json")
    write_solution(read_problem(folder / "roster.toml"), roster, folder / "roster.xml")
    return folder


@contextlib.contextmanager
def replaced(path, content):
    whole = path.read_bytes()
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        with contextlib.suppress(InputError):
            yield
    finally:
        path.write_bytes(whole)


PROBLEM_FILES = ["nrp.txt", "nrp.ros", *(f"{kind}.{form}" for kind in KINDS for form in ("toml", "json"))]
SOLUTION_FILES = ["roster.csv", "roster.xml", "plan.csv", *(f"{kind}.result.json" for kind in KINDS)]


@pytest.mark.parametrize("name", [*PROBLEM_FILES, "example/plan.toml", "example/staff.csv", "example/calls.csv"])
@given(data=st.data())
def test_fuzzed_problems(folder, name, data):
    with replaced(folder / name, data.draw(damaged((folder / name).read_text(encoding="utf-8")))):
        assert read_problem(folder / ("example/plan.toml" if "/" in name else name)).kind in KINDS


@pytest.mark.parametrize("name", SOLUTION_FILES)
@given(data=st.data())
def test_fuzzed_solutions(folder, name, data):
    problem = read_problem(folder / f"{name.partition('.')[0]}.toml")
    with replaced(folder / name, data.draw(damaged((folder / name).read_text(encoding="utf-8")))):
        assert check(problem, read_solution(problem, folder / name)).objective >= 0


@settings(max_examples=settings.default.max_examples // 2)
@given(data=st.data())
def test_fuzzed_workbooks(folder, data):
    with zipfile.ZipFile(folder / "plan.xlsx") as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        target = data.draw(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]))
        for name in old.namelist():
            new.writestr(name, data.draw(damaged(old.read(name).decode())) if name == target else old.read(name))
    with replaced(folder / "plan.xlsx", buffer.getvalue()):
        assert read_solution(read_problem(folder / "plan.toml"), folder / "plan.xlsx").days
