"""Warnings are ranked and merged, and nothing that they say is lost."""

import json

import pytest

from spanlife.report._notes import Notes
from spanlife.report._page import Findings, Report, summary_lines


def report_of(notes):
    return Report("Title", "fatigue", Findings(["An answer."], {}), notes.table())


@pytest.mark.parametrize(
    ("given", "merged"),
    [
        ([("A", "It is open."), ("B", "It is open.")], ["Joints A and B: It is open."]),
        ([("A", "Off by 1,200 kNm."), ("B", "Off by -80 kNm.")], ["Joints A / B: Off by 1,200 / -80 kNm."]),
        ([("A", f"2 of the {m} method.") for m in ("x", "y", "z")], ["Joint A: 2 of the x, y and z method."]),
        (
            [(j, f"{n} fail.") for j, n in zip("ABCD", (30, 4, 500, 4), strict=True)],
            ["Joints A, B, C and D: 4 … 500 fail."],
        ),
        ([("", "The gauge is dead."), ("", "The sensor is loose.")], ["The gauge is dead.", "The sensor is loose."]),
        ([("", "It is open."), ("A", "It is open.")], ["It is open.", "Joint A: It is open."]),
    ],
)
def test_warnings_that_say_the_same_are_merged(given, merged):
    notes = Notes()
    for joint, text in given:
        notes.warn(text, joint)
    assert report_of(notes).warnings() == merged


def test_the_gravest_five_are_shown_and_all_are_kept():
    notes, texts = Notes(), ["Some " + "long " * n + "text." for n in range(8)]
    for note, text in zip([notes.remark, *[notes.warn] * 6, notes.alarm], texts, strict=True):
        note(text)
    report, ranked = report_of(notes), [texts[7], *texts[1:7], texts[0]]
    summary, page = json.loads(report.summary_json()), report.first_page()
    assert summary["warnings"] == ranked
    assert summary_lines(summary)[1:] == [*(f"Warning: {text}" for text in ranked[:5]), "summary.json has 3 more."]
    assert page.count("<li>") == 5 and "Appendix A has 3 more." in page
    assert all(text in report.html(notes.table().iloc[:0], [], {}, {}).partition('id="warnings"')[2] for text in texts)
