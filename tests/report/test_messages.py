"""Every message is used, and gets just the values that its text needs. The source is read for this."""

import ast
import importlib

from support import ROOT

from spanlife._base._message import Template, fields_of
from spanlife.report._catalogue import all_templates


def uses():
    """Yield each mention of a template in the source, with the call that it is the subject of, if any."""
    for path in (ROOT / "src" / "spanlife").rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        lists = {
            name.asname or name.name: getattr(importlib.import_module(node.module), name.name)
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom) and node.module.endswith("._messages")
            for name in node.names
        }
        calls = {node.func: node for node in ast.walk(tree) if isinstance(node, ast.Call)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in lists:
                template = getattr(lists[node.value.id], node.attr)
                if isinstance(template, Template):
                    yield f"{path.name}:{node.lineno}", template, calls.get(node)


def test_each_call_gives_the_values_of_its_template_and_each_template_is_used():
    used, wrong = {"common.both"}, []
    for place, template, call in uses():
        used.add(template.identifier)
        given, needed = {keyword.arg for keyword in call.keywords} if call else {None}, fields_of(template.text)
        if not (given - {None} <= needed if None in given else given == needed):
            wrong.append(place)
    assert wrong == []
    assert [name for name in all_templates() if name not in used and not name.startswith("test.")] == []
