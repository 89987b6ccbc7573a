import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from cpsched import InputError
from cpsched.logic import (
    FALSE,
    TRUE,
    Encoder,
    all_of,
    any_of,
    at_least,
    at_most,
    atom,
    exactly,
    iff,
    implies,
    integer,
    sum_of,
)

RANGES = {"p": range(2), "q": range(2), "r": range(2), "x": range(-2, 3)}
WORLDS = [dict(zip(RANGES, values, strict=True)) for values in itertools.product(*RANGES.values())]
small = st.integers(-3, 3)


def compounds(parts):
    lists = st.lists(parts, max_size=3)
    numbers = st.builds(
        lambda p, q, a, b: a * p + q * (b * integer("x") + 1) - integer("x"), parts, parts, small, small
    )
    comparisons = st.sampled_from(["__le__", "__ge__", "__eq__", "__ne__", "__lt__", "__gt__"])
    return st.one_of(
        parts.map(lambda p: ~p),
        lists.map(all_of),
        lists.map(any_of),
        st.builds(implies, parts, parts),
        st.builds(iff, parts, parts),
        *(st.builds(counted, st.integers(0, 3), lists) for counted in (at_least, at_most, exactly)),
        st.builds(lambda number, op, limit: getattr(number, op)(limit), numbers, comparisons, small),
    )


propositions = st.recursive(
    st.sampled_from([*map(atom, "pqr"), integer("x") >= 1, TRUE, FALSE]), compounds, max_leaves=6
)


def table(proposition):
    return [world for world in WORLDS if proposition.evaluate(world)]


def solutions(state):
    """Each solution of a model in which `state(encoder)` has put constraints, with the value that it returned."""
    model, found = cp_model.CpModel(), []
    variables = {name: model.new_int_var(values[0], values[-1], name) for name, values in RANGES.items()}
    watched = state(Encoder(model, variables.__getitem__))

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            world = {name: self.value(variable) for name, variable in variables.items()}
            found.append((world, None if watched is None else self.value(watched)))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    assert solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return sorted(found, key=lambda pair: tuple(pair[0].values()))


@given(propositions)
def test_a_required_proposition_allows_exactly_the_worlds_where_it_is_true(p):
    assert [world for world, _ in solutions(lambda encoder: encoder.require(p))] == table(p)


@given(propositions)
def test_an_indicator_is_true_exactly_where_its_proposition_is(p):
    assert solutions(lambda encoder: encoder.indicator(p)) == [(world, p.evaluate(world)) for world in WORLDS]


@given(propositions, propositions, small)
def test_a_product_with_a_boolean_has_its_value(p, q, factor):
    product = p * (factor * integer("x") + q)
    expected = [(w, p.evaluate(w) * (factor * w["x"] + q.evaluate(w))) for w in WORLDS]
    assert solutions(lambda encoder: encoder.linear(product)) == expected


LAWS = {
    "2.22": lambda p, q, r: [(p | p, p), (p & p, p)],
    "2.23": lambda p, q, r: [(p | q, q | p), (p & q, q & p)],
    "2.24": lambda p, q, r: [((p | q) | r, p | (q | r)), ((p & q) & r, p & (q & r))],
    "2.25": lambda p, q, r: [(p | (q & r), (p | q) & (p | r))],
    "2.26": lambda p, q, r: [(p & (q | r), (p & q) | (p & r))],
    "2.27": lambda p, q, r: [(p | TRUE, TRUE), (p & TRUE, p), (p | FALSE, p), (p & FALSE, FALSE)],
    "2.28": lambda p, q, r: [(p | ~p, TRUE), (p & ~p, FALSE), (~TRUE, FALSE), (~FALSE, TRUE)],
    "2.29": lambda p, q, r: [(~~p, p)],
    "2.30": lambda p, q, r: [(~(p | q), ~p & ~q), (~(p & q), ~p | ~q)],
    "2.31": lambda p, q, r: [(implies(p, q), ~p | q)],
    "2.32": lambda p, q, r: [(~implies(p, q), ~(~p | q)), (~implies(p, q), p & ~q)],
    "2.33": lambda p, q, r: [(implies(~q, ~p), ~~q | ~p), (implies(~q, ~p), implies(p, q))],
    "2.34": lambda p, q, r: [(implies(p, q & r), implies(p, q) & implies(p, r))],
    "2.35": lambda p, q, r: [(implies(p, q | r), implies(p, q) | implies(p, r))],
    "2.36": lambda p, q, r: [(implies(p & q, r), implies(p, r) | implies(q, r))],
    "2.37": lambda p, q, r: [(implies(p | q, r), implies(p, r) & implies(q, r))],
}


@pytest.mark.parametrize("law", LAWS)
@given(propositions, propositions, propositions)
def test_danos_law(law, p, q, r):
    for left, right in LAWS[law](p, q, r):
        assert table(left) == table(right)
        assert not solutions(lambda encoder, left=left, right=right: encoder.require(~iff(left, right)))


def test_connectives_mean_what_they_say():
    p, q = atom("p"), atom("q")
    terms = [~p, p & q, p | q, implies(p, q), iff(p, q), at_most(1, [p, q]), exactly(1, [p, q]), at_least(2, [p, q])]
    columns = ["".join(str(int(t.evaluate({"p": a, "q": b}))) for a in (0, 1) for b in (0, 1)) for t in terms]
    assert columns == ["1100", "0001", "0111", "1101", "1001", "1110", "0110", "0001"]


def test_any_model_and_its_own_variables_will_do():
    model = cp_model.CpModel()
    open_late, staff = model.new_bool_var("open late"), model.new_int_var(0, 9, "staff")
    rule = implies(open_late, integer(staff) >= 4) & any_of([~open_late, integer(staff + 1) != 5]) & open_late
    Encoder(model).require(rule)
    model.minimize(staff)
    solver = cp_model.CpSolver()
    solver.solve(model)
    assert solver.value(staff) == 5
    assert rule.evaluate(solver.value)


@pytest.mark.parametrize("misuse", [lambda p: p and p, lambda p: p or p, lambda p: not p, lambda p: 0 <= p + p <= 1])
def test_pythons_own_connectives_are_refused(misuse):
    with pytest.raises(TypeError, match=r"write p & q, p \| q, ~p"):
        misuse(atom("p"))


def test_long_chains_are_flat_and_deep_nests_are_refused():
    assert (sum(map(atom, range(500))) + sum_of([1, 2])).evaluate(lambda _: 1) == 503
    with pytest.raises(InputError, match="nest at most"):
        p = atom("p")
        for _ in range(200):
            p = ~p
