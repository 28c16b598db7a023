"""Messages are data. They are ranked, merged and translated when they are shown, and nothing that they say is lost."""

import gettext
import json
from dataclasses import replace

import numpy as np
import pytest

from spanlife._base._message import Messages, Severity, phrase, warning
from spanlife.report._catalogue import LOCALE, catalogue_template
from spanlife.report._notes import Notes
from spanlife.report._page import Findings, Report, summary_lines


class Say(Messages, feature="test"):
    is_open = warning("It is open.")
    off = warning("Off by {moment_knm:,.0f} kNm.")
    of_method = warning("{count} of the {method} method.")
    faulty = warning("The {device} is {fault}.")
    dead = phrase("dead")
    long = warning("{text}")


def report_of(*given):
    notes = Notes()
    for joint, message, *severity in given:
        notes.add(message, joint, *severity)
    return Report("Title", "fatigue", Findings(["An answer."], {}), notes.table())


@pytest.mark.parametrize(
    ("given", "merged"),
    [
        ([("A", Say.is_open()), ("B", Say.is_open())], ["Joints A and B: It is open."]),
        (
            [("A", Say.off(moment_knm=np.float32(1200))), ("B", Say.off(moment_knm=-80))],
            ["Joints A / B: Off by 1,200 / -80 kNm."],
        ),
        ([("A", Say.of_method(count=2, method=name)) for name in "xyz"], ["Joint A: 2 of the x, y and z method."]),
        (
            [(joint, Say.off(moment_knm=size)) for joint, size in zip("ABCD", (30, 4, 500, 4), strict=True)],
            ["Joints A, B, C and D: Off by 4 … 500 kNm."],
        ),
        (
            [("", Say.faulty(device="gauge", fault=Say.dead())), ("", Say.faulty(device="{sensor}", fault="loose"))],
            ["The gauge is dead.", "The {sensor} is loose."],
        ),
        ([("", Say.is_open()), ("A", Say.is_open())], ["It is open.", "Joint A: It is open."]),
    ],
)
def test_warnings_that_say_the_same_are_merged(given, merged):
    assert report_of(*given).warnings() == merged


def test_the_gravest_five_are_shown_and_all_are_kept():
    texts = ["Some " + "long " * n + "text." for n in range(8)]
    severities = [Severity.REMARK, *[Severity.WARNING] * 6, Severity.ALARM]
    report = report_of(*(("", Say.long(text=text), each) for text, each in zip(texts, severities, strict=True)))
    summary, page, ranked = json.loads(report.summary_json()), report.first_page(), [texts[7], *texts[1:7], texts[0]]
    assert summary["warnings"] == ranked
    assert summary_lines(summary)[1:] == [*(f"Warning: {text}" for text in ranked[:5]), "summary.json has 3 more."]
    assert page.count("<li>") == 5 and "Appendix A has 3 more." in page
    assert all(text in report.html(report.notes.iloc[:0], [], {}, {}).partition('id="warnings"')[2] for text in texts)


class German(gettext.NullTranslations):
    def pgettext(self, context, message):
        texts = {"test.faulty": "{fault}: {device}.", "test.dead": "tot", "common.both": "{first} und {last}"}
        return (texts | {"report.of_joints": "Fugen {joints}: {message}"}).get(context, message)


def test_a_stored_message_is_worded_in_the_language_of_the_catalogue():
    message = Say.faulty(device=["G1", "G2"], fault=Say.dead())
    report = report_of(("A", message), ("B", message), ("", Say.is_open()))
    row = report.notes.iloc[0]
    assert (row["identifier"], row["severity"], row["text"]) == ("test.faulty", "warning", "The G1 and G2 is dead.")
    assert replace(report, catalogue=German()).warnings() == ["Fugen A und B: tot: G1 und G2.", "It is open."]


def test_a_table_of_an_earlier_release_is_shown_by_its_text():
    report = report_of(("A", Say.is_open()), ("B", Say.is_open()))
    earlier = replace(report, notes=report.notes[["kind", "joint", "text", "rank"]])
    assert earlier.warnings() == ["Joints A and B: It is open."]


def test_the_catalogues_template_is_up_to_date():
    entries = [entry for entry in catalogue_template().split("\n\n") if 'msgctxt "test.' not in entry]
    kept = (LOCALE / "spanlife.pot").read_text(encoding="utf-8").split("\n\n")
    assert [entry.strip() for entry in kept] == [entry.strip() for entry in entries], "run 'make messages'"
