"""Write cpsched/bench/known.csv from the data in CPSCHED_DATA. Run it whenever a reader's translation changes."""

import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path

from cpsched import read_problem
from cpsched.bench.suites import Known, fingerprint
from cpsched.io import table

ROOT, DATA = Path(__file__).parent.parent, Path(os.environ["CPSCHED_DATA"])
FOLDERS = {"nrp": DATA / "nrp", "inrc2": DATA / "inrc2", "papers": ROOT / "instances"}


def entries() -> Iterator[tuple[str, str, int | None, str]]:
    with (DATA / "nrp-best-known.csv").open() as file:
        for line in csv.DictReader(file):
            yield "nrp", f"{line['instance']}.txt", int(line["best_known"]), "schedulingbenchmarks.org, October 2026"
    for folder in sorted((DATA / "inrc2" / "solutions").iterdir()):
        total = int(re.findall(r"Total cost: (\d+)", (folder / "costs.txt").read_text())[0])
        source = (
            "the INRC-II organisers' example"
            if folder.name.startswith("n005")
            else "Schedule Nurse's published rosters"
        )
        yield "inrc2", folder.name, total, source
    yield "papers", "bhulai-two-skills.toml", 167, "Bhulai, Koole and Pot"
    for number, cost in enumerate((593, 683, 692, 963, 1080), 1):
        yield "papers", f"dano-{number}.toml", cost, "Danó (2004), which is not optimal"
    others = [*FOLDERS["papers"].glob("t*.toml"), *FOLDERS["papers"].glob("ingolfsson/*.toml")]
    yield from (("papers", path.relative_to(FOLDERS["papers"]).as_posix(), None, "") for path in sorted(others))


if __name__ == "__main__":
    known = [(*entry, fingerprint(read_problem(FOLDERS[entry[0]] / entry[1]))) for entry in entries()]
    (ROOT / "cpsched" / "bench" / "known.csv").write_text(table.dumps([Known._fields, *known]), encoding="utf-8")
