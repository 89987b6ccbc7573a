import attrs
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cpsched import Balance, Days, InputError, check
from cpsched.io import nrp, ros_reader, ros_writer
from cpsched.testing import bare_problems, rosters, rules
from tests.support import NRP

ROS = ros_writer.dumps(nrp.parse(NRP))


@settings(max_examples=5 * settings().max_examples)
@given(st.data())
def test_whatever_is_written_reads_back_with_the_same_meaning(data):
    bare = data.draw(bare_problems(roles=False))
    bare = attrs.evolve(bare, days=Days(bare.days.start, count=len(bare.days)), history=None, edges="unknown")
    problem = bare.with_rules(data.draw(rules(bare)))
    try:
        text = ros_writer.dumps(problem)
    except InputError:
        assume(False)
    for roster in data.draw(st.lists(rosters(problem), min_size=3, max_size=3)):
        ours, theirs = check(problem, roster), check(ros_reader.parse(text), roster)
        assert (theirs.feasible, theirs.objective) == (ours.feasible, ours.objective)


def test_a_rule_that_the_format_cannot_hold_is_refused_by_name():
    with pytest.raises(InputError, match=r'"fair": a \.ros file cannot hold this rule'):
        ros_writer.dumps(nrp.parse(NRP).with_rules(Balance(weight=1, name="fair")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<ShiftTypes>", "<Rules/><ShiftTypes>", "line 5: the element <Rules> in <SchedulingPeriod> is not supported"),
        ("<Workload>", "<Workload><RegionStart/>", "the element <RegionStart> in <Workload> is not supported"),
        ("<Duration>480", "<Duration><Hours/>480", "line 8: the element <Hours> in <Duration>"),
        ("<MaxSeq ", '<MaxSeq start="3" ', 'the attribute "start" of <MaxSeq> is not supported'),
        ("<EmployeeID>Ben", "<EmployeeID>Bne", r'line \d+: unknown employee "Bne"'),
        ("2024-01-07", "soon", 'line 4: "soon" is not a date'),
        ("</ShiftTypes>", "", r"line \d+: not valid XML: mismatched tag"),
        ("<SchedulingPeriod ", '<!DOCTYPE a [<!ENTITY b "c">]><SchedulingPeriod ', "entities are not supported"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(old, new, message):
    with pytest.raises(InputError, match=message):
        ros_reader.parse(ROS.replace(old, new))
