"""A kind of evidence is one folder, and one line in a list. The toy kind here measures the permanent moment."""

import json
import os
import subprocess
import sys

import pytest
from support import checkout, hand_check, write_case

from spanlife import assess

FILES = {
    "__init__.py": "__all__: list[str] = []",
    "_kind.py": '''
from spanlife.bridge.evidence._declaration import Kind
from spanlife.case._base import Block
from spanlife.case._hints import unknown_names

class Weighing(Block):
    moments_knm: dict[str, float]
    """The permanent moment, by joint."""

class Keys(Block):
    weighing: Weighing | None = None
    """Jacks under the bearings."""

def faults(weighing, case):
    return unknown_names(("moments_knm",), weighing.moments_knm, case.joints, "joints")

KIND = Kind(keys=Keys, label="jacking", update="_update:weighing", faults=faults)
''',
    "_update.py": """
def weighing(readings, update):
    for joint, moment_knm in readings.moments_knm.items():
        update.set(["joints", joint, "permanent_moment_knm"], moment_knm)
""",
}
PROGRAM = """
import json, spanlife
found = spanlife.assess("case.yaml", "monitoring")
try:
    spanlife.assess("wrong.yaml")
except spanlife.InputError as error:
    keys = dict(found["inputs"][["key", "meaning"]].to_numpy())
    print(json.dumps([list(found["life"]["damage"]), list(found["ladder"]["step"]), keys, str(error)]))
"""


def test_a_toy_kind_is_read_checked_applied_and_reported(tmp_path):
    """Expected: the case with the reading typed in, by law 2."""
    source = checkout(tmp_path / "copy") / "src"
    evidence = source / "spanlife" / "bridge" / "evidence"
    (evidence / "weighing").mkdir()
    for name, text in FILES.items():
        (evidence / "weighing" / name).write_text(text)
    listed = (evidence / "_kinds.py").read_text()
    line = '    resolve_name("spanlife.bridge.evidence.weighing._kind:KIND"),\n'
    (evidence / "_kinds.py").write_text(listed.replace("\n]\n", f"\n{line}]\n"))
    write_case(tmp_path, hand_check(monitoring={"weighing": {"moments_knm": {"A": 5400}}}))
    write_case(tmp_path, hand_check(monitoring={"weighing": {"moments_knm": {"C": 5400}}}), "wrong")

    environment = os.environ | {"PYTHONPATH": str(source)}
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment)
    damage, rungs, meanings, refusal = json.loads(output)

    typed = hand_check()
    typed["joints"]["A"]["permanent_moment_knm"] = 5400
    assert damage == pytest.approx(list(assess(typed, "life")["life"]["damage"]))
    assert rungs[-1] == "jacking"
    assert meanings["monitoring.weighing.moments_knm"] == "The permanent moment, by joint."
    assert "monitoring.weighing.moments_knm: 'C' is not among the joints" in refusal
