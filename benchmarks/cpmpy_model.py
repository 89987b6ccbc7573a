"""CPMpy's own model of the benchmark's text format, as a command for `cpsched bench`.

    python -m benchmarks.cpmpy_model {problem} {out} {time_limit} {seed} {workers}

Its time limit goes to CP-SAT alone: building and translating the model are not counted against it.
"""

import sys

from cpmpy.tools.io.nurserostering import _model_nurserostering, parse_scheduling_period

from cpsched import read_problem, write_solution

if __name__ == "__main__":
    path, out, seconds, seed, workers = sys.argv[1:]
    data = parse_scheduling_period(path)
    model, cells = _model_nurserostering(**data)
    if model.solve("ortools", time_limit=float(seconds), random_seed=int(seed), num_workers=int(workers)):
        problem, shifts = read_problem(path), [None, *data["shifts"]]
        rows = ([shifts[code] for code in row] for row in cells.value())
        write_solution(problem, dict(zip(problem.frame.names, rows, strict=True)), out)
