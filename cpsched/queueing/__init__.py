"""From calls to the agents that they need. Times are in seconds, loads in Erlangs, and shares run from 0 to 1."""

from cpsched.queueing.erlang import Performance, erlang_b, erlang_c, performance
from cpsched.queueing.groups import staff_groups
from cpsched.queueing.requirements import lag_max, required_agents, sipp, with_shrinkage
from cpsched.queueing.simulation import Estimate, Simulation, SkillGroup, simulate
from cpsched.queueing.strict import strict_bounds, sufficient_staffing
from cpsched.queueing.traffic import Target, Traffic
from cpsched.queueing.transient import Curve, Transient

__all__ = [
    "Curve",
    "Estimate",
    "Performance",
    "Simulation",
    "SkillGroup",
    "Target",
    "Traffic",
    "Transient",
    "erlang_b",
    "erlang_c",
    "lag_max",
    "performance",
    "required_agents",
    "simulate",
    "sipp",
    "staff_groups",
    "strict_bounds",
    "sufficient_staffing",
    "with_shrinkage",
]
