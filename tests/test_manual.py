"""What the manual names exists, its own damage rule runs, and its figures about the example are those of a run."""

import re
import runpy
from pkgutil import resolve_name

import pytest
import yaml
from support import ROOT, hand_check

import spanlife

PAGES = [*sorted((ROOT / "docs").glob("*.md")), *(ROOT / name for name in ("README.md", "CONTRIBUTING.md"))]
SOURCE = ROOT / "src" / "spanlife"
RULES = {
    name: (path, body)
    for path in (ROOT / "rules").glob("*.smk")
    for name, body in re.findall(r"(?m)^rule (\w+):\n((?: .*\n)+)", path.read_text(encoding="utf-8"))
}
EXAMPLE = runpy.run_path(str(ROOT / "docs" / "example.py"))


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def named(pattern):
    """All that the pages name in this form. Finding nothing would mean that the pattern is wrong."""
    names = {name for path in PAGES for name in re.findall(pattern, path.read_text(encoding="utf-8"))}
    assert len(names) > 5
    return sorted(names)


def test_the_named_rules_exist():
    assert [name for name in named(r"\b((?:compute|draw)_[a-z_]+)") if name not in RULES] == []


def test_the_named_functions_exist():
    for name in named(r"`(spanlife\.[\w.:]+)[`(]"):
        resolve_name(name)


def test_the_named_paths_exist():
    in_checkout = named(r"\b((?:src|tests|rules|config|envs|docs)/[\w./-]*[\w/])")
    in_checkout = [path for path in in_checkout if path not in ("docs/index.html", "docs/data/time_reference.md")]
    assert [path for path in in_checkout if not (ROOT / path).exists()] == []
    packages = "|".join(folder.name for folder in SOURCE.iterdir() if folder.is_dir())
    assert [path for path in named(rf"`((?:{packages})/[\w./]*)`") if not (SOURCE / path).exists()] == []


def test_the_named_test_files_exist():
    files = {path.stem for path in (ROOT / "tests").rglob("test_*.py")}
    assert [name for name in named(r"`(test_\w+)`") if name not in files] == []


@pytest.mark.parametrize("number", ["The 5 % life", "The code's utilisation", "A measurement's saving"])
def test_a_number_leads_to_the_rule_that_writes_its_table_and_to_that_rules_function(number):
    section = page("tracing.md").partition(f"## {number}\n")[2].partition("\n## ")[0]
    cells = dict(re.findall(r"(?m)^\| (\w+) \| (.*) \|$", section))
    table, rule, function = (re.match(r"`(.*?)`", cells[row])[1] for row in ("Table", "Rule", "Function"))
    path, body = RULES[rule]
    assert f"`rules/{path.name}`" in cells["Rule"]
    assert f'"{table}"' in body.partition("output:")[2] and f'call("{function}")' in body
    heading = re.search(r"\[(.*)\]\(method\.md#", cells["Equation"])[1].capitalize()
    assert "```text" in page("method.md").partition(f"## {heading}\n")[2].partition("\n## ")[0]


def test_the_manuals_own_curve_and_damage_rule_run(tmp_path, monkeypatch, capsys):
    """Goodman's line raises every range, so the damage exceeds that of the same curve without it."""
    case = hand_check()
    curve = yaml.safe_load(re.search(r"(?s)```yaml\n(.*?)```", page("own-pieces.md"))[1])
    case["prestressing_steel"] |= curve["prestressing_steel"]
    assert spanlife.assess(case, "life")["life"]["damage"].gt(0).all()

    case = hand_check()
    case["prestressing_steel"]["sn_curve"] = {"knee_range_mpa": 120, "knee_cycles": 1e6, "k1": 3, "k2": 7}
    case["traffic"]["history"] = {"days": 7}
    case["temperature"] = {"gradients": [[4, 1]]}
    life = spanlife.assess(case, "stress_cycles", tmp_path / "results")["life"].query("method == 'history'").iloc[0]
    (tmp_path / "results" / "case").rename(tmp_path / "results" / "bridge")
    monkeypatch.chdir(tmp_path)
    capsys.readouterr()
    exec(re.search(r"(?s)```python\n(.*?)```", page("own-pieces.md"))[1], {})
    printed = dict(line.rsplit(" ", 1) for line in capsys.readouterr().out.splitlines())
    assert float(printed[f"{life['joint']} {life['layer']}"]) > life["damage"] > 0


def test_the_examples_figures_are_of_its_present_keys():
    assert EXAMPLE["case_hash"]() in page("example.md"), "run `make example`"


def test_the_examples_figures_are_those_of_the_last_run():
    """This starts no run. It compares the page with what `make run` left in this checkout."""
    results = ROOT / "results" / "pariser-strasse"
    if not (results / "report.html").is_file():
        pytest.skip("needs the results of `make run`")
    assert page("example.md").endswith(EXAMPLE["figures"](spanlife.load(results))), "run `make example`"
