import random

import pytest

from cpsched import InputError, check, read_problem
from cpsched.io import nrp
from tests.support import NRP, row

ROSTER = {"Ada": row(".EEE..L"), "Ben": row("E.LL.EE"), "Cy": row("LL.....")}


def test_the_formats_rules():
    verdict = check(nrp.parse(NRP), ROSTER)
    assert (verdict.feasible, verdict.penalties) == (True, {"cover": 300, "shift-off requests": 3})


@pytest.mark.parametrize(
    ("who", "cells", "rule"),
    [
        ("Ben", "LE.LL..", "shift succession"),
        ("Ada", ".LLL...", "maximum shifts of a type"),
        ("Ben", "EEE.EEE", "maximum minutes"),
        ("Ben", "EE.....", "minimum minutes"),
        ("Ada", "..EEEEE", "maximum consecutive shifts"),
        ("Ben", "EE.E.EE", "minimum consecutive shifts"),
        ("Ada", ".EE.EE.", "minimum consecutive days off"),
        ("Cy", "LL....L", "maximum weekends"),
        ("Cy", "..LL...", "days off"),
    ],
)
def test_each_hard_rule(who, cells, rule):
    assert {(v.rule, v.who) for v in check(nrp.parse(NRP), ROSTER | {who: row(cells)}).broken} == {(rule, who)}


def test_sections_and_rows_may_come_in_any_order():
    sections = [section.strip().split("\n") for section in NRP.split("SECTION_")[1:]]
    shuffle = random.Random(1).sample
    text = "\n".join(f"SECTION_{s[0]}\n" + "\n".join(shuffle(s[1:], len(s) - 1)) for s in shuffle(sections, 7))
    assert check(nrp.parse(text), ROSTER).penalties == check(nrp.parse(NRP), ROSTER).penalties


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_as_people_save_it(encoding, tmp_path):
    text = NRP.replace("Ada", "Zoë")
    (tmp_path / "week.dat").write_bytes(text.replace(",", " , ").replace("\n", "\r\n").encode(encoding))
    assert read_problem(tmp_path / "week.dat") == nrp.parse(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Ben,2,L,2", "Bne,2,L,2", 'line 19: unknown employee "Bne". Did you mean "Ben"?'),
        ("Ben,2,L,2", "Ben,7,L,2", "line 19: day 7 is outside the horizon"),
        ("Ben,2,L,2", "Ben,2,L,-2", "line 19: the weight must not be negative"),
        ("Ben,2,L,2", "Ben,2,L", "line 19: SECTION_SHIFT_ON_REQUESTS has 4 fields"),
        ("L,480,E", "E,480,E", 'line 7: shift "E" is listed twice'),
        ("L,480,E", "L,long,E", 'line 7: the length in minutes must be a whole number, not "long"'),
        ("SECTION_STAFF", "SECTION_STUFF", 'line 9: unknown section "SECTION_STUFF"'),
        ("\n7\n", "\n1000000000\n", "line 3: count must be a whole number from 1 to 20,000"),
    ],
)
def test_errors_name_the_file_line_and_cause(old, new, message, tmp_path):
    (path := tmp_path / "week.txt").write_text(NRP.replace(old, new))
    with pytest.raises(InputError) as refusal:
        read_problem(path)
    assert str(refusal.value).startswith(f"{path}, {message}")
