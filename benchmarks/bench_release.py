"""Whole runs of `spanlife run` on all cores: the last release and today's code in turn, on that release's cases.

The release comes from git, and runs on the same libraries. Both have their kernels and bytecode compiled beforehand.
It takes about ten minutes.
"""

import compileall
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import yaml
from support import ROOT, write_case
from timing import Usage, show, usage_of

RELEASE = "1b8bbd5"
EXAMPLE, HAND_CHECK = "config/cases/pariser-strasse.yaml", "config/cases/hand-check.yaml"


def run(code: Path, cases: Path, results: Path, *options: str, **environment: str) -> Usage:
    shutil.rmtree(results, ignore_errors=True)
    arguments = ["run", str(cases), "--results", str(results), *options]
    usage = usage_of(results.parent, *arguments, PYTHONPATH=str(code / "src"), **environment)
    if usage.status:
        raise RuntimeError(f"{cases} failed under the code in {code}")
    return usage


def compare(label: str, old: Usage, new: Usage) -> None:
    show(label, f"{old.seconds:.1f} s, now {new.seconds:.1f} s and {new.memory_mb:.0f} MB", old.seconds / new.seconds)


def errors(results: Path) -> dict[str, float]:
    """The errors that a run states: relative ones, and the greatest half-widths of the indices' intervals."""
    names = "life", "reliability", "sensitivity"
    life, years, indices = (pd.read_parquet(results / f"{name}.parquet") for name in names)
    rare = years[(years["estimator"] != "monte-carlo") & (years["failure_probability"] >= 1e-8)]
    yearly = years[years["yearly_probability"] >= 1e-8]
    halves = {name: indices[f"{name}_high"] - indices[name] for name in ("first_order", "total", "measurement_value")}
    return {
        "history damage": (life["damage_standard_error"] / life["damage"]).max(),
        "rare years, at worst": (rare["standard_error"] / rare["failure_probability"]).max(),
        "yearly probability, typically": (yearly["yearly_standard_error"] / yearly["yearly_probability"]).median(),
        **{name: half.max() for name, half in halves.items()},
    }


def write_small_cases(folder: Path, release: Path) -> None:
    """A short form of the example, which calls every kernel; and 100 variants of the hand check's first joint."""
    short = {"traffic": {"history": {"days": 7}}, "uncertainty": {"samples": 200, "sensitivity": {"samples": 128}}}
    write_case(folder, {"extends": str(release / EXAMPLE)} | short, "short")
    (folder / "stock").mkdir()
    case = yaml.safe_load((release / HAND_CHECK).read_text(encoding="utf-8"))
    del case["joints"]["B"]
    for number in range(100):
        case["joints"]["A"]["permanent_moment_knm"] -= 0.1
        write_case(folder / "stock", case, f"bridge-{number}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (release := folder / "release").mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        write_small_cases(folder, release)
        sides = {release: folder / "old", ROOT: folder / "new"}
        for code, results in sides.items():
            compileall.compile_dir(code / "src", quiet=1)
            run(code, folder / "short.yaml", results)

        def in_turn(cases: Path, *options: str) -> list[Usage]:
            return [run(code, cases, results, *options) for code, results in sides.items()]

        pairs = [in_turn(release / HAND_CHECK) for _ in range(5)]
        compare("The hand check, to its report", *map(statistics.median_low, zip(*pairs, strict=True)))
        again = usage_of(folder, "run", str(release / HAND_CHECK), "--results", "new")
        show("  with nothing to do", f"{again.seconds:.1f} s")
        old, new = in_turn(release / EXAMPLE)
        compare("The example", old, new)
        before, now = (errors(results / "pariser-strasse") for results in sides.values())
        for name in before:
            verdict = "  WIDER" if now[name] > before[name] else ""
            show(f"  error of {name}", f"{before[name]:.4f}, now {now[name]:.4f}{verdict}")
        first = run(ROOT, ROOT / EXAMPLE, folder / "new", NUMBA_CACHE_DIR=str(folder / "cache"))
        show("  the first time, compiling", f"{first.seconds:.1f} s and {first.memory_mb:.0f} MB")
        compare("The damage of 100 small bridges", *in_turn(folder / "stock", "--target", "damage"))
