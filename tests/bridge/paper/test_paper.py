"""Which paper figures a case gets. The expected ones are those of the table in docs/results.md."""

import pytest
from support import hand_check, write_case

from spanlife import assess


@pytest.mark.slow
def test_a_case_without_weather_or_scatter_gets_the_figures_that_need_neither(tmp_path):
    assess(write_case(tmp_path, hand_check()), "figures", tmp_path)
    paper = tmp_path / "case" / "paper"
    expected = ["4.14", "4.19", "4.21", "4.31", "4.34", "4.35", *(f"S{n}" for n in range(1, 9))]
    for kind in ("svg", "pdf", "csv"):
        assert {path.name.split("-")[0] for path in paper.glob(f"*.{kind}")} == set(expected)
    captions = (paper / "captions.txt").read_text(encoding="utf-8").split("\n\n")
    assert [caption.split("-")[0] for caption in captions] == expected
    assert "concrete_modulus" in next(paper.glob("4.34*.csv")).read_text(encoding="utf-8")
