"""The whole roster model under CP-SAT's parameters, 10 s on two workers: python -m benchmarks.parameters."""

from benchmarks.measure import ROOT, data, heading, row
from cpsched import build_model, read_problem
from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.options import Options

_SETTINGS = {
    "Default": {},
    "`max_lp`": cpsat.with_lp(2),
    "`max_lp` and a light presolve": cpsat.with_lp(2) | cpsat.LIGHT_PRESOLVE,
}

if __name__ == "__main__":
    paths = [*(data("nrp", f"Instance{n}.txt") for n in (4, 7, 10)), ROOT / "instances" / "call-centre-month.toml"]
    models = [build_model(read_problem(path)) for path in paths]
    heading("Objective, bound", *(path.stem for path in paths))
    for name, parameters in _SETTINGS.items():
        cells = []
        for model in models:
            answer = cpsat.run(model.cp, Budget(Attempt(Options()), 10), workers=2, parameters=parameters)
            cells.append(f"{model.cost(answer.objective) if answer.values else '-'}, {model.cost(answer.bound)}")
        row([name, *cells])
