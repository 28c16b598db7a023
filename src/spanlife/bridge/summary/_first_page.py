"""The first page of a fatigue case: the verdicts, why they differ, and what to do next."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from scipy import special

from spanlife._base._numbers import number
from spanlife.bridge.rebar._findings import outlasting_their_rebar
from spanlife.bridge.reliability._any_joint import any_joint
from spanlife.bridge.summary._verdicts import FAILS, NOT_CHECKED, leading_method, verdicts
from spanlife.bridge.value_of_information._findings import advice
from spanlife.report._listing import listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables, listed, worst_first, year_of

_MOST_NAMED = 4  # joints in a sentence
_SCOPE = (
    "The code's numbers are utilisations, which pass up to 1. This covers fatigue at the joints alone. The reliability "
    "and the best estimate cover only the tendons. Corrosion, stress corrosion, shear and the load-bearing capacity "
    "are not assessed. The scatter is that of the case's random variables and of any computed temperature field. Other "
    "errors in the model are not included. A number after ± is a standard error. Years in brackets are the 95 % "
    "interval of the sampling error. Equation numbers such as (4-38) are those of Sanio's dissertation, which is named "
    "in spanlife's docs/method.md."
)


def first_page(tables: Tables) -> tuple[Findings, pd.Series]:
    """Return the findings so far, and the row of `life` that governs by the leading method."""
    method = leading_method(tables["life"])
    joints = verdicts(tables, method)
    governing = worst_first(tables["life"].query("method == @method")).iloc[0]
    answer = [
        f"In fatigue, {_verdict(joints, governing)}.{_rebar_fails_first(joints)}",
        _reconciliation(joints),
        *_methods(tables, joints, governing),
    ]
    if "life_quantiles" in tables:
        answer.append(_five_per_cent(tables, governing))
    small = (tables[name] for name in tables if name != "samples")  # a million samples would take gigabytes
    if any(table["synthetic"].any() for table in small if "synthetic" in table):
        answer.append("Some of the measurements are synthetic. These numbers show the method and assess no bridge.")
    summary: dict[str, Any] = {"leading_method": method, "joints": joints.to_dict("records")}
    shown = joints
    steps = list(_next_steps(tables, joints, governing))
    if len(joints) > 1:
        words, bounds = any_joint(tables, method)
        answer.insert(2, words)
        summary |= {"any_joint": bounds} if bounds else {}
        year = bounds.get("reliable_until_low")
        if year is not None and year < joints[["reliable_until", "life_ends"]].min(axis=None):
            when = f"Before {year}" if year > governing["assessed"] else "Now"
            steps.append(
                f"{when}, judge the joints together. Together they miss the target earlier than any one alone."
            )
    if len(tables.get("other_life", ())):
        other = _the_other_way(tables)
        summary["other_way"] = other.to_dict("records")
        answer[0] += f" {_both_ways(tables, other, governing)}"
        shown = pd.concat([joints, other.assign(joint=other["joint"] + ", second answer")]).sort_index(kind="stable")
    columns = {
        "Joint": shown["joint"],
        "By the code": shown["code_in_words"],
        "Reliable enough": shown["reliability_in_words"],
        "Best estimate of its life": shown["best_estimate_in_words"],
    }
    return Findings(answer, summary, scope=_SCOPE, decision=listing("", "", columns), next_steps=steps), governing


def _the_other_way(tables: Tables) -> pd.DataFrame:
    """Give the second set of verdicts, for readings that contradict the case.

    If the case asks for a Bayesian update, these are from the readings alone, and the reverse.
    """
    names = ("life", "verification", "reliability", "targets")
    return verdicts({name: tables[f"other_{name}"] for name in names if len(tables[f"other_{name}"])}, "spectrum")


def _both_ways(tables: Tables, other: pd.DataFrame, governing: pd.Series) -> str:
    found = pd.concat(tables[name] for name in ("contradictions", "sensor_contradictions") if name in tables)
    ways = {"weighed": "those of {} are used alone", "alone": "those of {} are combined with the case"}
    instead = listed([ways[way].format(listed(list(rows["subject"]))) for way, rows in found.groupby("way")])
    method = "" if governing["method"] == "spectrum" else " (spectrum method)"
    return f"But readings contradict the case. If {instead}, {_verdict(other, governing)}{method}."


def _named(joints: pd.DataFrame) -> str:
    names = list(joints["joint"])
    if len(names) > _MOST_NAMED:
        return f"{len(names)} joints"
    return f"joints {listed(names)}" if len(names) > 1 else f"joint {listed(names)}"


def _verdict(joints: pd.DataFrame, governing: pd.Series) -> str:
    """Say the three answers in one clause each. A clause names its joints, since none holds for a whole bridge."""
    assessed, horizon = governing["assessed"], joints["horizon_year"].iloc[0]
    failing = joints["code"] == FAILS
    until = joints["reliable_until"].min()
    ends = joints["life_ends"].min()

    def clause(named: pd.Series | None, of_one: str, of_several: str = "") -> str:
        if len(joints) == 1:
            return of_one
        if named is None:
            return f"each joint {of_one}"
        return f"{_named(joints[named])} {of_one if named.sum() == 1 else of_several}"

    if (joints["code"] == NOT_CHECKED).all():
        code = "is not checked to a code" if len(joints) == 1 else "no joint is checked to a code"
    elif failing.any():
        code = clause(failing, "fails the code check", "fail the code check")
    else:
        code = clause(None, "passes the code check")
    if math.isnan(until):
        reliable = "has no computed reliability" if len(joints) == 1 else "no reliability is computed"
    elif until <= assessed:
        reliable = clause(joints["reliable_until"] <= assessed, "is not reliable enough", "are not reliable enough")
    elif math.isfinite(until):
        words = f"reliable enough until {until:.0f}"
        reliable = clause(joints["reliable_until"] == until, f"is {words}", f"are each {words}")
    else:
        reliable = clause(None, f"is reliable enough beyond {horizon}")
    first = joints["life_ends"] == ends
    if not math.isfinite(ends):
        best = clause(None, f"lasts beyond {horizon}")
    elif ends < assessed:
        best = clause(first, f"reached the end of its life in {ends:.0f}", f"reached the end of life in {ends:.0f}")
    else:
        best = clause(first, f"lasts until {ends:.0f}", f"last until {ends:.0f}")
    subject = f"joint {governing['joint']} " if len(joints) == 1 else ""
    return f"{subject}{code}, {reliable}, and by the best estimate {best}"


def _rebar_fails_first(joints: pd.DataFrame) -> str:
    """Qualify the headline where tendons rely on rebar that they outlast. Otherwise return no text."""
    early = outlasting_their_rebar(joints)
    if early.empty:
        return ""
    first = early.iloc[0]
    return (
        f" But the tendons of joint {first['joint']} rely on rebar whose own life ends earlier, in "
        f"{first['rebar_life_ends']:.0f}."
    )


def _reconciliation(joints: pd.DataFrame) -> str:
    """Say what each answer is based on, and what it means if they disagree."""
    first = joints.iloc[0]
    is_checked = (joints["code"] != NOT_CHECKED).all()
    bases = ["The code check takes design values for the prestress and the fatigue strength."] if is_checked else []
    if "target_index" in joints:
        odds = number(1.0 / special.ndtr(-first["target_index"]), 2)
        bases.append(
            "The reliability includes the scatter of the inputs. It requires that the probability of failure after "
            f"{first['assessed']} stays below 1 in {odds} (an index of {first['target_index']:g})."
        )
    best = "The best estimate takes mean values with no margin, so it is no proof of safety."
    if not bases:
        return f"{best} The range of this life is unknown. It is usually wide."
    differ = "can differ" if _agree(joints) else "differ"
    text = " ".join([f"The answers {differ} because they ask different questions.", *bases, best])
    falls_short = joints[["reliable_until", "life_ends"]].min(axis=1) <= first["horizon_year"]
    doubted = falls_short & (joints["code"] != FAILS)
    if is_checked and doubted.any():
        text += (
            f" Passing the code is not enough at {_named(joints[doubted])}. The code's design values do not cover "
            "this case's gradients, traffic or scatter up to the horizon."
        )
    return text


def _agree(joints: pd.DataFrame) -> bool:
    is_good = [joints["life_ends"] == math.inf]
    is_good += [joints["code"] != FAILS] if (joints["code"] != NOT_CHECKED).all() else []
    is_good += [joints["reliable_until"] == math.inf] if joints["reliable_until"].notna().all() else []
    return all(each.equals(is_good[0]) for each in is_good)


def _methods(tables: Tables, joints: pd.DataFrame, governing: pd.Series) -> Iterator[str]:
    """Name the leading method, and tell where another would give a worse answer."""
    lead = governing["method"]
    others = [method for method in tables["life"]["method"].unique() if method != lead]
    if not others:
        return
    damage = tables["damage"].query("joint == @governing.joint and layer == @governing.layer")
    other = "history" if lead == "spectrum" and "history" in others else "spectrum"
    ratios = {}
    for year in dict.fromkeys([governing["assessed"], joints["horizon_year"].iloc[0]]):
        by_method = damage[damage["service_years"] == year - governing["opened"]].set_index("method")["damage"]
        if other != lead and by_method[other] > 0.0:
            ratios[year] = by_method[lead] / by_method[other]
    text = f"Reliability and best estimate are by the {lead} method, the least favourable at mean values"
    text += " of those that cover every joint." if len(tables["life"]) < (1 + len(others)) * len(joints) else "."
    if ratios:
        times = listed([f"{number(ratio, 2)} times as much in {year}" for year, ratio in ratios.items()])
        text += f" Compared with the {other} method's damage at joint {governing['joint']}, it gives {times}."
    yield text
    for method in others:
        theirs = verdicts(tables, method).set_index("joint")
        for column, what in (("life_ends", "the life ends"), ("reliable_until", "the reliability falls short")):
            earlier = theirs[column][theirs[column] < joints.set_index("joint")[column].loc[theirs.index]]
            if len(earlier):
                yield f"By the {method} method {what} earlier at joint {earlier.idxmin()}: in {earlier.min():.0f}."


def shortest_five_per_cent(tables: Tables, method: str) -> pd.Series:
    rows = tables["life_quantiles"].query("method == @method and quantile == 0.05")
    return rows.sort_values("life_years", kind="stable").iloc[0]


def _five_per_cent(tables: Tables, governing: pd.Series) -> str:
    row = shortest_five_per_cent(tables, governing["method"])
    opened, horizon = governing[["opened", "horizon_years"]]
    ends, low, high = (year_of(row[f"life_years{end}"], opened, horizon) for end in ("", "_low", "_high"))
    if row["life_years"] > horizon:
        of_each = " of each joint" if tables["life"]["joint"].nunique() > 1 else ""
        return f"With the scatter, even the 5 % life{of_each} reaches {ends}."
    return f"With the scatter, the 5 % life of joint {row['joint']} ends in {ends} ({low} to {high})."


def _next_steps(tables: Tables, joints: pd.DataFrame, governing: pd.Series) -> Iterator[str]:
    assessed = governing["assessed"]
    keys = tables["inputs"].set_index("key")["value"]
    suspect = joints["may_have_failed"] | (joints["life_ends"] < assessed)
    if suspect.any():
        yield f"Inspect {_named(joints[suspect])} now for cracks and broken tendons. A failure may have gone unseen."
    due = joints[["reliable_until", "life_ends"]].min(axis=1)
    is_due = due <= assessed
    if is_due.any():
        yield f"Monitor, relieve or strengthen {_named(joints[is_due])} now. The case's 'phases' show the effect."
    early = outlasting_their_rebar(joints)
    if len(early):
        year = early["rebar_life_ends"].iloc[0]
        when = f"From {year:.0f}" if year > assessed else "Already now"
        yield f"{when}, do not count on the rebar of {_named(early)}. Run the case without it, and act on that answer."
    is_ahead = (due > assessed) & (due < math.inf)
    if is_ahead.any():
        first = due == due[is_ahead].min()
        yield f"Before {due[is_ahead].min():.0f}, assess {_named(joints[first])} again, or strengthen."
    failing = joints["code"] == FAILS
    if failing.any():
        yield _missing_proof(tables, joints[failing])
    if len(tables.get("other_life", ())):  # the value of information holds for only one of the two answers
        yield "Until the contradiction is settled, act on the less favourable answer. No other measurement comes first."
    else:
        yield from advice(tables, governing)
    for block, table, what in (
        ("verification", "verification", "code check"),
        ("uncertainty", "targets", "reliability"),
    ):
        if table not in tables:
            has_block = keys.index.str.startswith(f"{block}.").any()
            yield (
                f"The run stopped before the {what}: run it to its end."
                if has_block
                else (f"Add the block '{block}' to the case, for the {what}.")
            )
    if "verification" in tables:
        yield "Confirm the code's values in the report's section 2 against your edition of the standard."


def _missing_proof(tables: Tables, failing: pd.DataFrame) -> str:
    ways = []
    if tables["code_values"].query("key == 'gradients'")["value"].iloc[0] == "code":
        ways.append("check again with the site's gradients ('verification.gradients: site')")
    if (failing["reliable_until"] > failing["assessed"]).all():
        ways.append("verify the tendons by their reliability")
    refine = f"Where the authority allows it, {' or '.join(ways)}. Otherwise relieve" if ways else "Relieve"
    return f"The code check fails at {_named(failing)}. {refine} or strengthen."
