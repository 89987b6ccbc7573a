import json
import pickle
import tomllib

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpsched import InputError, json_schema, read_problem, read_result, solve, write_problem, write_result
from cpsched.io import native
from cpsched.testing import break_problems, period_problems, problems, seniority_problems, shift_problems
from tests.support import INSTANCES

WARD = (INSTANCES / "ward.toml").read_text()
VALIDATOR = jsonschema.Draft202012Validator(json_schema())


@given(problems(), st.booleans())
def test_problems_round_trip_and_fit_the_schema(problem, toml):
    data = native.loads(native.dumps(native.problem_data(problem), toml=toml))
    VALIDATOR.validate(data)
    assert native.problem_from(data) == problem == pickle.loads(pickle.dumps(problem))


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_files_round_trip(suffix, tmp_path):
    problem, path = read_problem(INSTANCES / "ward.toml"), tmp_path / f"copy{suffix}"
    write_problem(problem, path)
    assert read_problem(path) == problem
    for limit in (0.5, 1e-9):
        write_result(result := solve(problem, work_limit=limit, method="auto" if limit > 0.1 else "cpsat"), path)
        VALIDATOR.validate(native.loads(path.read_text()))
        assert read_result(path) == result and str(read_result(path)) == str(result)


def test_the_schema_is_one_and_refuses_what_the_reader_does():
    VALIDATOR.check_schema(VALIDATOR.schema)
    data = json.loads(json.dumps(tomllib.loads(WARD), default=str))
    assert VALIDATOR.is_valid(data)
    assert not VALIDATOR.is_valid(data | {"rules": [{"rule": "cover", "at_lest": 1}]})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'who = "trainee"\nshifts',
            'who = "Bne"\nshifts',
            'rule 10 "No nights for trainees": unknown employee "Bne". Did',
        ),
        ("hours = 11", "huors = 11", 'rule 5: unknown key "huors". Did you mean "hours"?'),
        ("hours = 11", "", 'rule 5: the key "hours" is missing'),
        ("hours = 11", "hours = nan", "rule 5: hours must be a number from 0 to 744, not nan"),
        ("hours = 11", "hours = \"__import__('os')\"", "rule 5: hours must be a number"),
        ('rule = "rest"', 'rule = "rset"', 'rule 5: unknown family of rules "rset". Did you mean "rest"?'),
        ('end = "06:00"', 'end = "6"', 'shift 3 "N": end must be a time such as "08:30"'),
        ("Berlin", "Berlim", 'days: unknown timezone "Europe/Berlim". Did you mean "Europe/Berlin"?'),
        ("weeks = 2,", "weeks = 2", "line 5, column 40: not valid TOML"),
        ("version = 1", "version = 2", "upgrade cpsched"),
        ("version = 1", "", 'the key "version" is missing'),
        ('kind = "roster"', 'kind = "rota"', 'unknown kind "rota"'),
    ],
)
def test_errors_name_the_file_place_and_cause(old, new, message, tmp_path):
    (path := tmp_path / "ward.toml").write_text(WARD.replace(old, new))
    with pytest.raises(InputError) as refusal:
        read_problem(path)
    assert str(refusal.value).startswith(str(path)) and message in str(refusal.value)


@pytest.mark.parametrize("depth", [300, 200_000])
def test_deep_nesting_is_refused(depth):
    with pytest.raises(InputError, match="nested deeper"):
        native.loads('{"rules": ' + "[" * depth + "]" * depth + "}")


JUNK = st.recursive(
    st.sampled_from([None, True, -1, 0, 3, 1.5, 10**30, "", "Ada", "night", "!", "..", "0..", "08:00", "week"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["days", "name", "not", "Ada"]), inner, max_size=2)
    ),
    max_leaves=3,
)


@given(problems(), st.data())
def test_any_value_in_any_place_is_read_or_refused_as_input(problem, data):
    for _ in range(10):
        node = tree = native.problem_data(problem)
        while True:
            key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
            if not (node[key] and isinstance(node[key], dict | list) and data.draw(st.integers(0, 5))):
                break
            node = node[key]
        node[key] = data.draw(JUNK)
        try:
            changed = native.problem_from(tree)
        except InputError as error:
            assert error.cause
        else:
            assert native.problem_from(native.problem_data(changed)) == changed


@given(shift_problems() | break_problems() | period_problems() | seniority_problems(), st.booleans())
def test_every_kind_round_trips_with_its_result(problem, toml):
    def stored(data):
        VALIDATOR.validate(data := native.loads(native.dumps(data, toml=toml)))
        return data

    assert native.problem_from(stored(native.problem_data(problem))) == problem == pickle.loads(pickle.dumps(problem))
    result = solve(problem, workers=1)
    assert native.result_from(stored(native.result_data(result))) == result


@pytest.mark.parametrize("path", sorted(INSTANCES.rglob("*.toml")), ids=lambda path: path.stem)
def test_every_shipped_instance_fits_the_schema(path):
    VALIDATOR.validate(native.problem_data(read_problem(path)))
