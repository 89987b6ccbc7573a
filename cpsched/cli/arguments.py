"""The command line's grammar. It imports nothing heavy, so that `--help` is instant."""

import argparse

from cpsched import __version__

_PROBLEM = "a problem: TOML, JSON, benchmark text, .ros XML, or an INRC-II instance such as DIR/n035w4_0_1-7-1-8"
_EXIT_CODES = "Exit codes: 0 a solution, or a legal one; 1 none found, or illegal; 2 bad input."


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="cpsched", description="Workforce scheduling with constraint programming.", epilog=_EXIT_CODES
    )
    main.add_argument("--version", action="version", version=f"cpsched {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_CODES, allow_abbrev=False)

    solve = command("solve", "find the best solution within a limit")
    solve.add_argument("file", metavar="FILE", help=_PROBLEM)
    _add_limits(solve)
    solve.add_argument("--work-limit", type=float, metavar="W", help="a limit in work, which makes a run repeatable")
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    solve.add_argument("--method", default="auto", help="auto (default), or cpsat for the whole model in CP-SAT")
    solve.add_argument("--start", metavar="ROSTER", help="a roster to begin from")
    solve.add_argument("--replan-from", metavar="DAY", help="freeze --start before this day, and charge changes")
    solve.add_argument("--change-weight", type=float, metavar="W", help="the cost of each change (default: 1)")
    solve.add_argument(
        "--out",
        metavar="PATH",
        help="write the roster (.csv, .xml, or a folder for INRC-II) or the whole result (.json, .toml)",
    )

    check = command("check", "list every violation of a solution")
    check.add_argument("file", metavar="FILE", help=_PROBLEM)
    check.add_argument("solution", metavar="ROSTER", help="anything that solve --out writes")

    explain = command("explain", "show why a problem has no solution, and what would have to give")
    explain.add_argument("file", metavar="FILE", help=_PROBLEM)
    _add_limits(explain)

    for reporting in (solve, check, explain):
        reporting.add_argument("--json", action="store_true", help="print one JSON object instead of text")

    convert = command("convert", "write a problem in another format")
    convert.add_argument("file", metavar="FILE", help=_PROBLEM)
    convert.add_argument("out", metavar="OUT", help="a name that ends in .toml, .json or .ros")

    command("schema", "print the JSON Schema of problem and result files")
    return main


def _add_limits(command: argparse.ArgumentParser) -> None:
    command.add_argument("--time-limit", type=float, metavar="S", help="seconds (default: 60)")
    command.add_argument("--workers", type=int, metavar="N", help="threads (default: one per core, up to 16)")
