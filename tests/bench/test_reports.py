import csv
import io
import re

import pytest

from cpsched.bench import Row, report, store
from cpsched.cli import main


def row(solver, seed, trace, instance="=one"):
    objective = trace[-1][1] if trace else None
    return Row(
        key=f"{solver}-{seed}-{len(instance)}",
        instance=instance,
        fingerprint=f"hash of {instance}",
        solver=solver,
        seed=seed,
        time_limit=10,
        options={"workers": 2},
        status="feasible" if trace else "unknown",
        objective=objective,
        seconds=10,
        peak_megabytes=100,
        trace=trace,
        ended="2027-01-04T00:00:00+00:00",
        versions={},
        hardware={},
    )


FAST = [row("fast", seed, [(1, 200, None), (3, 100, None)]) for seed in range(6)]
SLOW = [row("slow", 0, []), *(row("slow", seed, [(5, 125, None)]) for seed in range(1, 6))]


def test_gaps_times_and_integrals():
    lines = list(csv.DictReader(io.StringIO(report([FAST[0], *SLOW[:2]], "csv"))))
    measures = [
        [line[name] and float(line[name]) for name in ("gap", "seconds_to_target", "primal_integral")] for line in lines
    ]
    assert measures == [[0, 3, pytest.approx(0.2)], ["", "", 1], [0.25, "", pytest.approx(0.6)]]
    assert {line["instance"] for line in lines} == {"'=one"}


def test_a_paired_comparison():
    (line,) = csv.DictReader(io.StringIO(report(FAST, "csv", against=SLOW)))
    assert [line[name] for name in ("Pairs", "Better", "Worse", "Mean difference in gap", "p")] == [
        "6",
        "6",
        "0",
        "'-25.00%",
        "0.0312",
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("r.md", r"\<i>a\|b_c"),
        ("r.tex", r"\textless{}i\textgreater{}a\textbar{}b\_c"),
        ("r.html", "&lt;i&gt;a|b_c"),
        ("r.txt", "<i>a|b_c"),
    ],
)
def test_names_stay_text_in_every_format(tmp_path, name, expected):
    with store.opened(tmp_path):
        for each in (*FAST, row("slow", 0, [(1, 7, None)], "<i>a|b_c")):
            store.save(tmp_path, each, None)
    assert main(["report", str(tmp_path), "--out", str(tmp_path / name)]) == 0
    assert expected in (tmp_path / name).read_text()


def test_the_page_has_its_charts_and_needs_nothing_else():
    page = report(FAST + SLOW, "html")
    assert page.count("<figure>") == 3 + 1 and not re.search(r"<script|<link|src=|href=|url\(|nan|inf\b", page)
