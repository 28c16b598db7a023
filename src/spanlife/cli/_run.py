"""What `spanlife run` has a worker do before and after the workflow."""

from pathlib import Path

from spanlife.bridge.summary._stock import write_stock
from spanlife.report._page import summary_lines
from spanlife.runner._check import check_case
from spanlife.runner._stock import case_files, check_name, outcomes, reported_cases
from spanlife.runner._workers import Pool


def checked_files(given: list[Path]) -> list[Path]:
    """Find the cases' files. In a stock a faulty case is listed as failed, and the others go on."""
    paths = case_files(given)
    if len(paths) == 1:
        check_name(paths[0])
        check_case(paths[0])
    return paths


def answers(results: Path, stage: str | None, pool: Pool) -> tuple[list[tuple[str, str, list[str]]], bool]:
    """Return each case's name, fault, and title with its answer. Rank a stock, and tell whether it was."""
    cases = outcomes(results, stage, pool)
    has_answers = stage in ("report", "figures") or any(case.summary for case in cases)
    is_ranked = len(cases) > 1 and (has_answers or all(case.fault for case in cases))
    if is_ranked:
        write_stock(results, cases)
    said = [[case.summary["title"], *summary_lines(case.summary)] if case.summary else [] for case in cases]
    return [(case.name, case.fault, lines) for case, lines in zip(cases, said, strict=True)], is_ranked


def run_ranking(log_path: str, results: str) -> None:
    """Run the job of the rule `rank_stock`."""
    cases = reported_cases(Path(results))
    write_stock(Path(results), cases)
    Path(log_path).write_text(f"Ranked the joints of {len(cases)} cases.\n", encoding="utf-8")
