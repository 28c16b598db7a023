"""The first page is a decision, and every number that a sentence states is that of its table."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import NUMBER, hand_check, is_shown_as, shipped, spanlife, write_case

from spanlife import assess
from spanlife.bridge.summary._findings import fatigue_findings
from spanlife.report._listing import Listing
from spanlife.report._notes import Notes
from spanlife.report._page import Findings, Report

CODE = {"code": "din-en1992-2", "lambda_1": {"tendon": 1.75, "rebar": 1.2}}
VARIABLES = {"prestrain": {"distribution": "normal", "cov": 0.02, "measured": {"cov": 0.005}}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("page")


@pytest.fixture(scope="module")
def found(folder):
    """Joint A may have failed, and joint B stays reliable for some years."""
    case = shipped("hand-check") | {"verification": CODE}
    case["uncertainty"] = {"samples": 2000, "variables": VARIABLES, "sensitivity": {"samples": 256}}
    case["traffic"] |= {"history": {"days": 3}}
    return assess(case, results=folder)


def stated(text, pattern, *expected):
    """Check the numbers that stand for # in the pattern, and return the text without that part."""
    match = re.search(re.escape(pattern).replace(r"\#", f"({NUMBER})"), text)
    assert match, f"{pattern!r} is not in {text!r}"
    for shown, value in zip(match.groups(), expected, strict=True):
        assert is_shown_as(shown, value), f"{shown} is not {value} in {match[0]!r}"
    return text.replace(match[0], "", 1)


def row_of(found, table, joint, method, condition="joint == joint"):
    return found[table].query(f"joint == @joint and method == @method and {condition}").iloc[0]


def without_the_rebars_numbers(text, look):
    bars_end, tendons_end = (1968 + int(look[key]) for key in ("rebar_life_years", "life_without_rebar_years"))
    text = stated(text, "rebar whose own life ends earlier, in #.", bars_end)
    pattern = "the tendons last until #, with a damage of # in 2068."
    text = stated(text, pattern, tendons_end, look["damage_without_rebar"])
    return stated(text, "itself lasts until #, with a damage of # in 2068.", bars_end, look["rebar_damage"])


def without_the_bounds_for_any_joint(text, reliability):
    each = reliability.query("service_years == 100")["failure_probability"]
    pattern = "any of the 2 joints fails is greater. By 2068 it lies between #, that of joint A, and #, by the sum"
    return stated(text, pattern, each.max(), min(each.sum(), 1))


@pytest.mark.slow
def test_every_number_on_the_first_page_is_that_of_its_table(found):
    text, life = "\n".join(found.summary["answer"]), found["life"]
    lead, other = life.query("joint == 'A'").sort_values("life_years")["method"]
    assert found.summary["leading_method"] == lead
    ends = 1968 + int(row_of(found, "life", "A", lead)["life_years"])
    text = stated(text, "joint A is not reliable enough, and by the best estimate joint A lasts until #.", ends)
    text = without_the_rebars_numbers(text, found["first_look"].iloc[0])
    text = without_the_bounds_for_any_joint(text, found["reliability"].query("method == @lead"))
    for joint in "AB":
        checks = found["verification"].query("joint == @joint").sort_values("utilisation")
        by_range, by_sum = (checks.query("check == @name").iloc[-1] for name in ("equivalent-range", "damage-sum"))
        text = stated(
            text,
            f"Joint {joint}. By the code: Fails. Utilisation # ({by_range['steel']} layer #) in the check of the "
            f"damage-equivalent stress range. Damage sum # ({by_sum['steel']} layer #), which reaches 1 in #.",
            *(row[key] for row in (by_range, by_sum) for key in ("utilisation", "layer")),
            checks["year"].min(),
        )
        row = row_of(found, "life", joint, lead)
        damage = [row_of(found, "damage", joint, lead, f"service_years == {n}")["damage"] for n in (58, 100)]
        error = [row["damage_standard_error"]] * (lead == "history")
        head = f"Ends in {ends}" if joint == "A" else "Beyond 2068"
        plus_minus = " ± #" if error else ""
        pattern = f"{head}. Damage # in 2026, and #{plus_minus} in 2068 (tendon layer #). It fails at a damage of 1."
        text = stated(text, pattern, *damage, *error, row["layer"])
    now = row_of(found, "reliability", "A", lead, "service_years == 58")
    pattern = "No, even if it has survived to 2026. The probability that it has already failed is # ± #."
    text = stated(text, pattern, now["failure_probability"], now["standard_error"])
    until = {m: row_of(found, "targets", "B", m, "kind == 'surviving'") for m in (lead, other)}
    interval = until[lead][["year_low", "year_high"]].tolist() * bool(np.ptp(until[lead][["year_low", "year_high"]]))
    pattern = f"Until #{' (# to #)' * bool(interval)}, if it has survived to 2026."
    text = stated(text, pattern, until[lead]["year"], *interval)
    text = stated(text, "Before #, assess joint B again", until[lead]["year"])
    text = stated(text, "after 2026 stays below 1 in # (an index of 3.8)", 1 / stats.norm.cdf(-3.8))
    damage = found["damage"].query("joint == 'A' and layer == 1").set_index(["method", "service_years"])["damage"]
    ratios = (damage[lead] / damage[other])[[58, 100]]
    text = stated(
        text,
        f"{other} method's damage at joint A, it gives # times as much in 2026 and # times as much in 2068.",
        *ratios,
    )
    low = row_of(found, "life_quantiles", "A", lead, "quantile == 0.05")
    years = 1968 + low[["life_years", "life_years_low", "life_years_high"]].astype(int)
    text = stated(text, "the 5 % life of joint A ends in # (# to #).", *years)
    chance = found["sensitivity"].query("method == @lead").nlargest(1, "chance_of_other_decision").iloc[0]
    pattern = f"The probability that this changes the decision on joint {chance['joint']} is # %."
    text = stated(text, pattern, 100 * chance["chance_of_other_decision"])
    if until[other]["year"] < until[lead]["year"]:
        text = stated(text, "falls short earlier at joint B: in #.", until[other]["year"])
    assert not re.search(r"\d", text.replace("section 2", "")), "these numbers are not tested"


@pytest.mark.slow
@pytest.mark.parametrize("joint", "AB")
def test_the_numbers_of_the_checks_are_those_of_their_tables(found, joint):
    text = " ".join(found["notes"].query("joint == @joint")["text"])
    shares = found["damage_by_gradient"].query("joint == @joint")
    tail = shares[shares["gradient_k"] >= float(re.search(r"gradients of (\d+) K or more", text)[1])]
    hours, share = 8760 * tail["share_of_time"].sum(), 100 * tail["share_of_damage"].sum()
    assert share >= 50 > share - 100 * tail["share_of_damage"].iloc[0]
    stated(text, "K or more last # hours a year, and see # % of the spectrum damage", hours, share)
    spectrum, history = (row_of(found, "life", joint, method) for method in ("spectrum", "history"))
    gap = abs(found["sheet"].query("joint == @joint")["damage"].sum() / spectrum["damage"] - 1)
    stated(text, "differs from the spectrum damage by # %", 100 * gap)
    stated(text, "a standard error of # % from", 100 * history["damage_standard_error"] / history["damage"])
    aged = shipped("hand-check") | {"girder": {"spans_m": [30, 38, 28], "stiffness": "aged"}}
    aged_damage = row_of(assess(aged, "life"), "life", joint, "spectrum")["damage"]
    stated(text, "a spectrum damage of # at the horizon, not #", aged_damage, spectrum["damage"])
    for life in (spectrum, history):
        method = life["method"]
        stated(text, f"By the {method} method the tendon stress peaks at # MPa", life["peak_stress_mpa"])
        log_damage = np.log(found["samples"].query("joint == @joint and method == @method")["damage"])
        stated(text, f"By the {method} method, ln(damage) has the mean #", log_damage.mean())


def test_the_tail_of_gradients_is_one_stretch():
    """Both ends do damage here. Their hours were once told as those of all the gradients between."""
    case = hand_check(temperature={"gradients": [[-25, 0.3], [0, 0.5], [6, 0.2]]})
    case["joints"]["A"]["permanent_moment_knm"] = 5200
    found = assess(case, "life")
    bound, side, hours = re.search(r"of (\S+) K or (\w+) last (\S+) hours", " ".join(found["notes"]["text"])).groups()
    tail = found["damage_by_gradient"].query(f"gradient_k {'>=' if side == 'more' else '<='} {bound}")
    assert is_shown_as(hours, 8760 * tail["share_of_time"].sum())


@pytest.mark.slow
def test_the_numbers_of_the_sheets_captions_are_those_of_their_tables(found):
    text = " ".join(table.caption for table in fatigue_findings(found).sheet)
    sheet = found["sheet"].query("joint == 'A'")
    row, (low, high) = sheet.loc[sheet["damage"].idxmax()], found["sheet_planes"].query("joint == 'A'").itertuples()
    keys = ["lorry", "from_year", "to_year", "gradient_k", "solved_at_year"]
    stated(
        text, "lorry # from # to #, under a gradient of # K. It is solved at #, when # %", *row[keys], 100 * low.loss
    )
    stresses = found["sheet_forces"].query("joint == 'A' and part == 'tendon layer 1'")["stress_mpa"]
    stated(text, "stresses, # and # MPa, and so a range of # MPa", *stresses, np.ptp(stresses))
    stated(text, "= #, and the damage is # / N = #.", row["cycles"] / row["damage"], row["cycles"], row["damage"])
    stated(stated(text, "about the top to # kNm", low.moment_knm), "about the top to # kNm", high.moment_knm)
    spectrum = row_of(found, "life", "A", "spectrum")["damage"]
    stated(text, "The # rows add up to #; the spectrum method gives #.", len(sheet), sheet["damage"].sum(), spectrum)


@pytest.mark.slow
def test_the_report_has_contents_numbered_sections_and_an_engineers_words(found, folder):
    page = (folder / "case" / "report.html").read_text(encoding="utf-8")
    headings = re.findall(r'<h2 id="(\w+)">(.*?)</h2>', page)
    assert headings == re.findall(r'<a href="#(\w+)">(.*?)</a>', page)
    assert [title.split()[0] for _, title in headings] == [*"1234567", *["Appendix"] * 3]
    assert "Kolmogorov" in page.partition('id="tests"')[2] and "Kolmogorov" not in page.partition('id="tests"')[0]
    assert "The code's values in use" in html.unescape(page) and "<td>recalled</td>" in page
    assert not re.search(r"<td>(prestrain|\w+_\w+)</td>", page.partition('id="inputs"')[0])


def test_a_number_with_an_exponent_is_never_broken_and_text_stays_text():
    decision = Listing("", "", ["Joint", "By the code"], [["A", "Passes. <i>7.2e-5"]])
    page = Report("", "", Findings(["Head."], {}, decision=decision), Notes().table()).first_page()
    assert '&lt;i&gt;<span style="white-space: nowrap">7.2e-5</span>' in page


def changed(found, table, condition, **values):
    rows = found[table].copy()
    rows.loc[rows.eval(condition), list(values)] = list(values.values())
    return {**found, table: rows}


@pytest.mark.slow
def test_the_verdicts_at_their_edges(found):
    def first_joint(tables):
        return fatigue_findings(tables).summary["joints"][0]

    by_sum = changed(found, "verification", "check == 'damage-sum'", utilisation=1.0, year=np.nan)
    assert first_joint(by_sum)["code"] == "passes by the damage sum"
    assert "Passing the code is not enough at joints A and B" in fatigue_findings(by_sum).answer[1]
    assert first_joint(changed(by_sum, "verification", "layer > 0", utilisation=1.0))["code"] == "passes"
    assert first_joint(changed(by_sum, "verification", "layer == 2", utilisation=np.nan))["code"] == "fails"
    barely = first_joint(changed(found, "verification", "layer > 0", utilisation=1.0004))
    assert barely["code"] == "fails" and "Damage sum 1.001" in barely["code_in_words"]
    # Where nothing survives, no year can be computed. That must not read as reliable for ever.
    no_year = changed(found, "targets", "joint == 'A'", year=np.nan)
    certain = changed(no_year, "reliability", "joint == 'A'", failure_probability=1.0)
    assert first_joint(certain)["reliability_in_words"].startswith("No.")


@pytest.mark.slow
def test_a_gauge_at_one_joint_does_not_lead_but_is_told(found):
    tables = dict(found)
    for name in ("life", "damage", "targets", "reliability", "life_quantiles"):
        measured = found[name].query("joint == 'B' and method == 'spectrum'").assign(method="measured")
        tables[name] = pd.concat([found[name], measured], ignore_index=True)
    findings = fatigue_findings(changed(tables, "life", "method == 'measured'", life_years=30.5, extrapolated=False))
    assert findings.summary["leading_method"] != "measured"
    assert "By the measured method the life ends earlier at joint B: in 1998." in findings.answer


@pytest.mark.slow
def test_terminal_summary_and_stock_say_the_same_after_an_early_stage(tmp_path):
    closed = hand_check(verification=CODE)
    closed["joints"]["A"]["permanent_moment_knm"] = 500
    results = tmp_path / "results"
    for name in ("closed", "open"):  # reports of other inputs, which must not outlive them
        assess(write_case(tmp_path, hand_check(), name), "stress", results)
        (results / name / "report.html").write_text("It passes.")
    write_case(tmp_path, closed, "closed"), write_case(tmp_path, hand_check(verification=CODE), "open")
    done = spanlife(tmp_path, "run", ".", "--target", "verification")
    terminal, stock = " ".join(done.stdout.split()), html.unescape((results / "stock.html").read_text(encoding="utf-8"))
    for name, verdict, life in (("closed", "passes", "Beyond 2068"), ("open", "fails", "Ends in 2045")):
        summary = json.loads((results / name / "summary.json").read_bytes())
        (joint,) = summary["joints"]
        assert joint["code"] == verdict and joint["best_estimate_in_words"].startswith(life)
        assert all(text in terminal for text in summary["answer"])
        assert all(f"<td>{words}</td>" in stock for key, words in joint.items() if key.endswith("_in_words"))
    assert not list(results.glob("*/report.html")) and "href" not in stock and "Report:" not in terminal
