"""The commands and their flags."""

import argparse
import os
import shlex
import signal
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from spanlife import InputError, __version__
from spanlife._base._user_cache import cache_variables
from spanlife.runner._launch import STAGES, Workflow, locked, usable_cores, workflow_folder
from spanlife.runner._plan import UNFINISHED, run_record_path
from spanlife.runner._signals import interrupted_by_signals
from spanlife.runner._worker_pool import workers
from spanlife.runner._workers import call

if TYPE_CHECKING:
    from spanlife.report._listing import Listing

_MOST_ANSWERS = 5  # of more cases than this, no answers are printed


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a `spanlife` command in this process.

    Parameters
    ----------
    arguments
        The words after `spanlife` on the command line. By default those of `sys.argv`.

    Returns
    -------
    int
        The exit status: 0 on success, 2 for refused input, and 1 if a run fails. A signal gives 128 plus its
        number, which is 130 for Ctrl-C.

    Raises
    ------
    SystemExit
        After `--help` or `--version`, or if the arguments cannot be parsed.

    Examples
    --------
    >>> from spanlife.cli import main
    >>> main(["check", "no-such-case.yaml"])  # the reason goes to standard error
    2
    """
    words = list(sys.argv[1:] if arguments is None else arguments)
    for_snakemake: list[str] = []
    if words[:1] == ["run"] and "--" in words:
        words, for_snakemake = words[: words.index("--")], words[words.index("--") + 1 :]
    parsed = _parser().parse_args(words, argparse.Namespace(snakemake=for_snakemake))
    try:
        with interrupted_by_signals():
            status = parsed.action(parsed)
            sys.stdout.flush()
        return status
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except ChildProcessError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt as interrupt:
        return 128 + (interrupt.args[0] if interrupt.args else signal.SIGINT)
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # else Python's own last flush fails too
        return 128 + signal.SIGPIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"{place}{error.strerror or error}. Check the path, its permissions and the free space.", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "spanlife", description="Fatigue life of tendons in coupling joints.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"spanlife {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser(
        "run",
        help="compute cases and write their reports",
        epilog="Options after -- go to Snakemake.",
        allow_abbrev=False,
    )
    run.add_argument("cases", nargs="+", type=Path, metavar="CASE.yaml", help="or a folder of cases")
    run.add_argument("--results", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    run.add_argument(
        "--target", choices=STAGES, default="report", metavar="STAGE", help=f"stop after: {', '.join(STAGES)}"
    )
    run.add_argument("--cores", type=_cores, metavar="N", help="default: all, or a profile's local-cores")
    run.add_argument(
        "--profile", metavar="slurm|DIR", help="run on a cluster: the shipped Snakemake profile, or your own"
    )
    run.set_defaults(action=_run)

    check = commands.add_parser("check", help="validate cases and their files, and take a first look at each joint")
    check.add_argument("cases", nargs="+", type=Path, metavar="CASE.yaml")
    check.add_argument("--output", type=Path, metavar="FILE.html", help="draw what was entered")
    check.set_defaults(action=_check)

    init = commands.add_parser("init", help="write a commented case to start from")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--section", choices=("box", "t-beams", "slab"), default="box", help="default: box")
    init.set_defaults(action=_init)

    count = commands.add_parser(
        "count", help="rainflow count of a logger file, in the channel's unit", allow_abbrev=False
    )
    count.add_argument("file", type=Path, metavar="FILE")
    count.add_argument("--channel", required=True, metavar="NAME", help="or its column's number, from 1")
    count.add_argument("--output", required=True, type=Path, metavar="FILE.parquet")
    count.add_argument("--method", choices=("astm", "four-point"), default="astm", help="default: astm (E1049)")
    count.add_argument(
        "--residue",
        choices=("half", "repeat"),
        default="half",
        help="what is left open counts as half cycles (default), or is closed by repetition",
    )
    count.add_argument("--gate", type=_gate, default=0.0, metavar="RANGE", help="drop smaller ranges")
    count.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="where the numbers leave it open")
    count.add_argument(
        "--invalid", type=float, action="append", default=[], metavar="VALUE", help="a code for a missing value"
    )
    count.add_argument("--sheet", metavar="NAME", help="of a spreadsheet")
    count.add_argument("--member", metavar="NAME", help="of a zip archive")
    count.set_defaults(action=_count)

    export = commands.add_parser("export", help="write a case's result tables as xlsx or CSV", allow_abbrev=False)
    export.add_argument("folder", type=Path, metavar="RESULTS/CASE")
    export.add_argument("--output", required=True, type=Path, metavar="FILE.xlsx|DIR", help="a folder gets CSV files")
    export.add_argument("--table", action="append", default=[], metavar="NAME", help="default: all")
    export.add_argument(
        "--decimal", choices=(".", ","), default=".", metavar="MARK", help="of CSV; a comma brings semicolons"
    )
    export.set_defaults(action=_export)

    archive = commands.add_parser(
        "archive", help="pack cases with all that is needed to compute them again", allow_abbrev=False
    )
    archive.add_argument("cases", nargs="+", type=Path, metavar="CASE.yaml", help="or a folder of cases")
    archive.add_argument(
        "--output", type=Path, metavar="FILE.zip|FILE.tar.gz", help="default: the first case's name, with .zip"
    )
    archive.set_defaults(action=_archive)
    return parser


def _cores(text: str) -> int:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError("give a whole number from 1, or 'all'")
    return usable_cores() if text == "all" else int(text)


def _gate(text: str) -> float:
    if not 0.0 <= float(text) < float("inf"):
        raise argparse.ArgumentTypeError("give a range of 0 or more")
    return float(text)


def _count(flags: argparse.Namespace) -> int:
    from spanlife.cli._count import count_file
    from spanlife.formats._options import Options

    options = Options(flags.decimal, sheet=flags.sheet, member=flags.member, invalid=flags.invalid, are_flags=True)
    for line in count_file(flags.file, flags.channel, flags.output, options, flags.method, flags.residue, flags.gate):
        _print_wrapped(line, "")
    return 0


def _export(arguments: argparse.Namespace) -> int:
    from spanlife.cli._export import export_results

    count, origin = export_results(arguments.folder, arguments.output, arguments.table, arguments.decimal)
    print(f"Wrote {count} tables to {arguments.output}")
    _print_wrapped(origin, "")
    return 0


def _check(arguments: argparse.Namespace) -> int:
    from spanlife.formats._parquet import write_if_changed
    from spanlife.runner._check import preview_case

    output, status = arguments.output, 0
    if output and (len(arguments.cases) > 1 or output.suffix.lower() not in (".html", ".htm")):
        raise InputError(f"{output}: --output draws one case, into a file whose name ends in .html. Change it.")
    if output and "matplotlib" not in sys.modules:
        os.environ["MPLCONFIGDIR"] = cache_variables()["MPLCONFIGDIR"]  # else it makes a folder in the user's home
    for path in arguments.cases:
        try:
            preview = preview_case(path)
        except InputError as error:
            print(error, file=sys.stderr)
            status = 2
            continue
        print(f"{path}: valid")
        for table in preview.report.findings.leading:
            _print_listing(table)
        for kind in ("check", "assumption", "advice", "warning"):  # what matters most stays in sight
            for text in preview.report.notes_of(kind):
                _print_wrapped(f"{kind.capitalize()}: {text}")
        try:
            if output:
                write_if_changed(output, preview.html())
                print(f"Drawing: {output}")
        except BrokenPipeError:
            raise
        except (OSError, UnicodeError) as error:
            raise InputError(f"{output}: cannot be written ({error}). Change --output.") from None
    return status


def _print_listing(table: "Listing") -> None:
    print()
    _print_wrapped(table.title)
    print(*(f"    {_printable(line)}" for line in table.as_text()), sep="\n")
    _print_wrapped(table.caption, "    ")
    print()


def _run(arguments: argparse.Namespace) -> int:
    results, options = arguments.results, arguments.snakemake
    if output := _archive_asked_of_snakemake(options):
        return _archive(argparse.Namespace(cases=arguments.cases, output=output))
    if profile := arguments.profile:
        shipped = workflow_folder() / "config" / "profiles" / "slurm"
        options = ["--profile", str(shipped if profile == "slurm" else Path(profile).absolute()), *options]
    variables = cache_variables(spare=results.absolute() / ".snakemake" / "cache")
    with workers(variables) as address, Workflow(variables, shows_its_log=bool(options)) as workflow:
        paths = call(address, "spanlife.cli._run:checked_files", arguments.cases)
        with locked(results.absolute()):
            run_record_path(results).unlink(missing_ok=True)
            status = workflow.run(paths, results, arguments.target, arguments.cores, options, address)
            cases, is_ranked = [], False
            if run_record_path(results).is_file():  # else no job was to be executed, as in a dry run
                pool = address, arguments.cores or (1 if profile else usable_cores())
                cases, is_ranked = call(address, "spanlife.cli._run:answers", results, arguments.target, pool)
        faults = [fault for _, fault, _ in cases if fault]
        if status and (not faults or any(fault.endswith(UNFINISHED) for fault in faults)):  # no job has said why
            workflow.show_log()
    if not cases:
        return status
    for name, fault, lines in cases:
        if fault:
            print(fault, file=sys.stderr)
        elif lines and len(cases) <= _MOST_ANSWERS:
            print()
            _print_wrapped(lines[0], "")
            for text in lines[1:]:
                _print_wrapped(text)
            if (report := results / name / "report.html").is_file():
                print(f"Report: {report}")
    failed = len(faults)
    if arguments.target not in ("report", "figures") and failed < len(cases):
        print(f"The results are in {results}")
    if is_ranked:
        print(f"\n{len(cases) - failed} of {len(cases)} cases are done. Ranking: {results / 'stock.html'}")
    return status or int(failed > 0)


def _archive_asked_of_snakemake(options: Sequence[str]) -> Path | None:
    """Snakemake archives only its working folder. Here that is the results, which hold neither case nor workflow."""
    parser = argparse.ArgumentParser("spanlife run", add_help=False, allow_abbrev=False)
    parser.add_argument("--archive", type=Path)
    return parser.parse_known_args(options)[0].archive


def _archive(arguments: argparse.Namespace) -> int:
    from spanlife.runner._archive import write_archive

    output = arguments.output or Path(f"{arguments.cases[0].resolve().stem}.zip")
    count = write_archive(arguments.cases, output)
    print(f"Wrote {output}. It holds {count} input files, spanlife and the versions of its libraries.")
    print("To compute the results again, unpack it and run: sh run.sh")
    return 0


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _print_wrapped(text: str, indent: str = "  ") -> None:
    print(textwrap.fill(_printable(text), 110, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False))


def _init(arguments: argparse.Namespace) -> int:
    from spanlife.cli._init import write_template

    path = shlex.quote(str(write_template(arguments.folder, arguments.section)))
    print(f"Wrote {path}. Put your bridge's values in it, then:\n  spanlife check {path}\n  spanlife run {path}")
    return 0
