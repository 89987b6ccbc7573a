"""`cpsched staff`: the people that each interval of a forecast needs."""

import json
import re
from argparse import Namespace
from typing import Any

import attrs
import numpy as np

from cpsched import queueing
from cpsched.core.errors import InputError, at
from cpsched.core.words import columns
from cpsched.io import forecast, table, xlsx
from cpsched.io.files import suffix
from cpsched.io.hints import Hints
from cpsched.io.output import require_usable, write_all
from cpsched.queueing import Target, Traffic, Transient


def staff(given: Namespace) -> int:
    target = _target(given)
    if given.out is not None:
        require_usable(given.out, given.file)
    hints = Hints(**{field.name: getattr(given, field.name, None) for field in attrs.fields(Hints)})
    read = forecast.read(given.file, hints)
    traffic = Traffic(
        read.calls,
        interval_seconds=read.interval_seconds,
        aht_seconds=given.aht,
        patience_seconds=given.patience,
        lines=given.lines,
    )
    if given.method == "erlang":
        agents = queueing.required_agents(traffic, target, fractional=given.fractional)
        levels = queueing.performance(traffic, agents, threshold_seconds=target.threshold_seconds).service_level
    else:
        parts = [
            _over_time(attrs.evolve(traffic, calls=traffic.calls[part]), target, given) for part in read.stretches()
        ]
        agents, levels = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    report: dict[str, list[Any]] = {
        "time": [read.label(interval) for interval in read.rows],
        "calls": [int(calls) if calls.is_integer() else calls for calls in traffic.calls[read.rows].tolist()],
        "agents": agents[read.rows].round(4).tolist(),
        "required": queueing.with_shrinkage(agents, given.shrinkage)[read.rows].tolist(),
        "service_level": levels[read.rows].round(6).tolist(),
    }
    if given.out is not None:
        rows = [list(report), *zip(*report.values(), strict=True)]
        write_all({given.out: xlsx.dumps({"Staff": rows}) if suffix(given.out) == ".xlsx" else table.dumps(rows)})
    whole = {"method": given.method, "interval_seconds": read.interval_seconds, **report}
    print(json.dumps(whole) if given.json else _words(report, read.interval_seconds))
    return 0


def _target(given: Namespace) -> Target:
    level, threshold = None, 20.0
    if given.target is not None:
        if (
            not (parts := re.fullmatch(r"(\d+\.?\d*)%?\s*/\s*(\d+\.?\d*)s?", given.target))
            or not 1 <= float(parts[1]) < 100
        ):
            raise InputError(
                f'expected a percentage below 100 and seconds, as in 80/20, not "{given.target}"', "--target"
            )
        level, threshold = float(parts[1]) / 100, float(parts[2])
    others = {"mean_wait_seconds": given.mean_wait, "abandonment": given.abandonment, "occupancy": given.occupancy}
    if level is None and set(others.values()) == {None}:
        raise InputError("give --target, as in 80/20, or one of --mean-wait, --abandonment and --occupancy")
    if given.method != "erlang" and (given.fractional or given.lines or level is None):
        raise InputError(f"--method {given.method} needs --target, and takes neither --fractional nor --lines")
    if given.method in ("transient", "strict-bound") and set(others.values()) != {None}:
        raise InputError(f"--method {given.method} takes no other target than --target")
    with at("the target"):
        return Target(service_level=level, threshold_seconds=threshold, **others)


def _over_time(traffic: Traffic, target: Target, given: Namespace) -> tuple[Any, Any]:
    """The agents for one stretch that starts empty, and the lowest level that they give in each interval."""
    from cpsched.core.jit import announcing

    queue = Transient(traffic, threshold_seconds=target.threshold_seconds)
    with announcing():
        if given.method == "lag-max":
            agents = queueing.lag_max(traffic, target)
        else:
            find = queueing.sufficient_staffing if given.method == "transient" else queueing.strict_bounds
            agents = find(queue, target.service_level or 0)
        return agents, queue.evaluate(agents).service_level.min(axis=1)


def _words(report: dict[str, list[Any]], interval_seconds: float) -> str:
    rows = [[*cells, f"{level:6.1%}"] for *cells, level in zip(*report.values(), strict=True)]
    hours, peak = sum(report["required"]) * interval_seconds / 3600, max(report["required"])
    summary = f"{hours:,.1f} hours in intervals of {interval_seconds / 60:g} minutes; at most {peak:,} at once"
    return f"{columns(['Time', 'Calls', 'Agents', 'Required', 'Service level'], rows)}\n\n{summary}"
