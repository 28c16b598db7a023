"""The index by which the report finds its figures."""

import json

from support import ROOT

from spanlife import assess


def test_the_index_marks_the_figures_for_the_appendix(tmp_path):
    assess(ROOT / "config" / "cases" / "resistance-and-load.yaml", results=tmp_path)
    (index,) = tmp_path.glob("*/figures/*/index.json")
    marks = {entry["file"]: entry["in_appendix"] for entry in json.loads(index.read_bytes())}
    assert marks == {"estimates.svg": False, "importance-factors.svg": False, "convergence.svg": True}
