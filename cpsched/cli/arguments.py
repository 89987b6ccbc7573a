"""The command line's grammar. It imports nothing heavy, so that `--help` is instant."""

import argparse
from typing import Any

from cpsched import __version__

_PROBLEM = "a problem: TOML, JSON, benchmark text, .ros XML, or an INRC-II instance such as DIR/n035w4_0_1-7-1-8"
_EXIT_CODES = "Exit codes: 0 a solution, or a legal one; 1 none found, or illegal; 2 bad input."


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="cpsched", description="Workforce scheduling with constraint programming.", epilog=_EXIT_CODES
    )
    main.add_argument("--version", action="version", version=f"cpsched {__version__}")
    main.set_defaults(module="commands")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_CODES, allow_abbrev=False)

    init = command("init", "write an example of a plan, with its forecast and staff list")
    init.set_defaults(module="plans")
    init.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="default: this one")

    plan = command("plan", "turn a forecast and a staff list into a roster with breaks")
    plan.set_defaults(module="plans")
    plan.epilog = "Exit codes: 0 a roster that meets the target; 1 none, or one that misses it; 2 bad input."
    plan.add_argument("file", nargs="?", default="plan.toml", metavar="FILE", help="a plan file (default: plan.toml)")
    plan.add_argument("--out", metavar="FOLDER", help="for all the outputs (default: roster, beside the plan file)")
    _add_solving(plan)

    solve = command("solve", "find the best solution within a limit")
    solve.add_argument("file", metavar="FILE", help=_PROBLEM)
    _add_solving(solve)
    solve.add_argument(
        "--method",
        default="auto",
        help="auto (default), cpsat for the whole model in CP-SAT, or one of the problem's own",
    )
    solve.add_argument("--compare-uplift", action="store_true", help="for breaks: the saving over a uniform uplift")
    _add_outputs(solve)

    check = command("check", "list every violation of a solution")
    check.add_argument("file", metavar="FILE", help=_PROBLEM)
    check.add_argument("solution", metavar="SOLUTION", help="a stored result, or a roster as solve --out writes it")
    _add_outputs(check)

    explain = command("explain", "show why a problem has no solution, and what would have to give")
    explain.add_argument("file", metavar="FILE", help=_PROBLEM)
    _add_limits(explain)

    staff = command("staff", "work out the people that each interval of a forecast needs")
    _add_staffing(staff)

    for reporting in (plan, solve, check, explain, staff):
        reporting.add_argument("--json", action="store_true", help="print one JSON object instead of text")

    convert = command("convert", "write a problem in another format")
    convert.add_argument("file", metavar="FILE", help=_PROBLEM)
    convert.add_argument("out", metavar="OUT", help="a name that ends in .toml, .json or .ros")

    command("schema", "print the JSON Schema of problem and result files")
    _add_fetching(command("fetch", "download a suite of instances into the cache"))
    _add_benchmarking(command("bench", "run solvers on instances, or go on with such a run"))
    _add_reporting(command("report", "show the tables of a benchmark run"))
    return main


def _add_solving(command: argparse.ArgumentParser) -> None:
    _add_limits(command)
    command.add_argument("--work-limit", type=float, metavar="W", help="a limit in work, which makes a run repeatable")
    command.add_argument("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    command.add_argument("--start", metavar="ROSTER", help="a roster to begin from")
    command.add_argument("--replan-from", metavar="DAY", help="freeze --start before this day, and charge changes")
    command.add_argument("--change-weight", type=float, metavar="W", help="the cost of each changed shift")


def _add_outputs(command: argparse.ArgumentParser) -> None:
    forms = ".html, .xlsx, .csv, .json, .toml, .xml, or a folder for INRC-II"
    command.add_argument("--out", action="append", default=[], metavar="PATH", help=f"write {forms}; may be repeated")
    command.add_argument("--calendars", metavar="FOLDER", help="write an iCalendar file for each person")


def _add_staffing(staff: argparse.ArgumentParser) -> None:
    staff.set_defaults(module="staff")
    staff.add_argument("file", metavar="FORECAST", help="a table with a column of times and a column of calls")
    staff.add_argument("--aht", type=float, required=True, metavar="SECONDS", help="the average handling time")
    staff.add_argument("--target", metavar="80/20", help="so many percent answered in so many seconds")
    staff.add_argument("--mean-wait", type=float, metavar="SECONDS", help="the longest mean wait")
    staff.add_argument("--abandonment", type=float, metavar="SHARE", help="the largest share that hangs up, as in 0.05")
    staff.add_argument(
        "--occupancy", type=float, metavar="SHARE", help="the largest share of their time that agents are busy"
    )
    staff.add_argument("--shrinkage", type=float, default=0, metavar="SHARE", help="the share of time lost, as in 0.3")
    staff.add_argument("--fractional", action="store_true", help="round up only after shrinkage")
    staff.add_argument("--patience", type=float, metavar="SECONDS", help="the mean time before a caller hangs up")
    staff.add_argument("--lines", type=int, metavar="N", help="the most calls in service and waiting together")
    methods = ("erlang", "lag-max", "transient", "strict-bound")
    staff.add_argument("--method", choices=methods, default="erlang", help="default: erlang, each interval by itself")
    staff.add_argument("--out", metavar="FILE", help="write the table, as .csv or .xlsx")
    reading = staff.add_argument_group("for a file that is ambiguous")
    reading.add_argument("--calls-column", metavar="NAME", help="the heading of the calls")
    reading.add_argument("--interval", type=float, metavar="MINUTES", help="the length of an interval")
    reading.add_argument("--date-order", choices=("dmy", "mdy"), help="how to read 03/04/2027")
    reading.add_argument("--decimal-mark", choices=(".", ","), metavar="MARK", help="how to read 1,234: . or ,")
    reading.add_argument("--missing", choices=("zero",), help="a missing interval has no calls")
    reading.add_argument("--repeated", choices=("sum",), help="add up the calls of a repeated interval")


def _add_fetching(fetch: argparse.ArgumentParser) -> None:
    fetch.set_defaults(module="benchmarks")
    fetch.add_argument("suite", metavar="SUITE", help="nrp or inrc2")
    fetch.add_argument("--from", dest="source", metavar="SOURCE", help="a zip, a folder or an address to take it from")
    fetch.add_argument("--timeout", type=float, default=60, metavar="S", help="seconds to download for (default: 60)")


def _add_benchmarking(bench: argparse.ArgumentParser) -> None:
    def several(option: str, metavar: str, purpose: str, **more: Any) -> None:
        bench.add_argument(option, nargs="+", action="extend", default=[], metavar=metavar, help=purpose, **more)

    bench.set_defaults(module="benchmarks")
    bench.add_argument("targets", nargs="+", metavar="TARGET", help="a suite (nrp, inrc2, papers) or a problem's file")
    bench.add_argument("--out", default="benchmark-run", metavar="FOLDER", help="for the rows (default: benchmark-run)")
    several("--only", "PATTERN", "the names of the instances to run, with * and ?")
    several("--method", "METHOD", "cpsched's own methods (default: auto, if no solver is given)")
    several("--function", "NAME=MODULE:FUNCTION", "a solver of your own, in Python")
    several("--command", "NAME=LINE", "a solver of your own, as a command with {problem} and {out}", dest="lines")
    several("--seed", "N", "default: 0", type=int)
    several("--time-limit", "S", "seconds (default: 60)", type=float)
    bench.add_argument("--workers", type=int, default=2, metavar="N", help="threads for each run (default: 2)")
    bench.add_argument("--memory-limit", type=float, metavar="MB", help="kill a run that takes more")
    bench.add_argument(
        "--grace", type=float, default=30, metavar="S", help="kill a run so long after its limit (default: 30)"
    )
    bench.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of a dask scheduler")


def _add_reporting(report: argparse.ArgumentParser) -> None:
    report.set_defaults(module="benchmarks")
    report.add_argument("folder", metavar="FOLDER", help="what bench --out wrote")
    report.add_argument("--against", metavar="FOLDER", help="another run, for a paired comparison")
    report.add_argument(
        "--format", choices=("text", "csv", "markdown", "latex", "html"), help="default: by --out, or text"
    )
    report.add_argument("--out", metavar="FILE", help="write the report")
    report.add_argument(
        "--target-gap", type=float, default=0.01, metavar="SHARE", help="what counts as reached (default: 0.01)"
    )


def _add_limits(command: argparse.ArgumentParser) -> None:
    command.add_argument("--time-limit", type=float, metavar="S", help="seconds (default: 60)")
    command.add_argument("--workers", type=int, metavar="N", help="threads (default: one per core, up to 16)")
