"""YAML to plain lists, dicts and text, with the line of each.

Scalars stay text until the case model knows what they should be. So `1e6` is a number, and `010`, `no`
and `1:30` do not turn into 8, false and 90 as they would in YAML 1.1.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.case._earlier_forms import ChangedBase
from spanlife.formats.tables._text import read_text

Place = tuple[str | int, ...]


class Fault(NamedTuple):
    place: Place
    text: str


class RefusedKeysError(InputError):
    """The faults of a case, each on a line."""

    keys: tuple[str, ...] = ()


@dataclass
class Document:
    path: Path
    data: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    visited: int = 0
    sources: dict[Place, Path] = field(default_factory=dict)  # of what is inherited
    bases: tuple[Path, ...] = ()  # every base case that was read: the nearest first, and then any earlier forms
    earlier: "EarlierForm | None" = None

    def error(self, faults: list[Fault]) -> InputError:
        located = sorted({(*self._where(fault.place), dotted(fault.place), fault.text) for fault in faults})
        lines = [
            f"{path}{f', line {n}' * bool(n)}: {key + ': ' if key else ''}{text}" for path, n, key, text in located
        ]
        error = RefusedKeysError("\n".join(lines))
        error.keys = tuple(dict.fromkeys(key for _, _, key, _ in located if key))
        return error

    def error_at(self, place: Place, text: str) -> InputError:
        return self.error([Fault(place, text)])

    def _where(self, place: Place) -> tuple[Path, int]:
        known = next((place[:n] for n in range(len(place), 0, -1) if place[:n] in self.lines), None)
        return (self.sources.get(known, self.path), self.lines[known]) if known else (self.path, self.lines.get((), 1))


class EarlierForm(NamedTuple):
    """A case once more, merged into the form that a shipped base case had in release 1."""

    base: ChangedBase
    document: Document


def dotted(place: Place) -> str:
    """Write a place as `joints.A.tendons[1]`. Items of a list count from 1, like layers and lorries."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")


def document_of(keys: Mapping[str, Any], path: Path) -> Document:
    """Turn a dict into a document, with plain Python values for NumPy's. Its line numbers are all 0."""
    document = Document(path, lines={(): 0})

    def plain(value: Any, place: Place) -> Any:
        document.lines[place], value = 0, value.tolist() if hasattr(value, "tolist") else value
        if len(place) > _limits.YAML_DEPTH:
            raise document.error_at(place[:1], "is too deep. Does it hold itself?")
        if isinstance(value, Mapping):
            return {str(name): plain(item, (*place, str(name))) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item, (*place, number)) for number, item in enumerate(value)]
        return str(value) if isinstance(value, Path) else value

    document.data = plain(keys, ())
    return document


def read_document(path: Path) -> Document:
    text = read_text(path, _limits.CASE_BYTES).replace("\u00a0", " ")
    # Tabs after a value are harmless, but YAML's scanner stumbles on them.
    text = "\n".join(re.sub(r"(?<=\S)[ \t]*\t[ \t]*", " ", line) if line.strip() else "" for line in text.split("\n"))
    document = Document(path)
    try:
        _refuse_deep_nesting(path, text)
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = (error.problem_mark.line if error.problem_mark else 0) + 1
        opened = f" (in what starts on line {error.context_mark.line + 1})" if error.context_mark else ""
        raise InputError(
            f"{path}, line {line}: this is not valid YAML: {error.problem}{opened}. "
            "Check brackets and quotes, indent with spaces, and quote text that holds a colon."
        ) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{path}, line {line}: there is a control character here. Delete it.") from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(
            f"{path}, line 1: a case is a set of 'key: value' lines. 'spanlife init' writes one to start from."
        )
    document.data = _plain(root, (), document)
    return document


def _refuse_deep_nesting(path: Path, text: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > _limits.YAML_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{path}, line {line}: nested more than {_limits.YAML_DEPTH} deep. Check the brackets.")


def _plain(node: yaml.Node, place: Place, document: Document, merges: int = 0) -> Any:
    document.lines.setdefault(place, node.start_mark.line + 1)
    document.visited += 1
    if document.visited > _limits.YAML_VALUES or len(place) + merges > _limits.YAML_DEPTH:
        raise document.error_at(place[:1], "too large or too deep once the aliases are written out. Use fewer.")
    if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
        document.faults.append(Fault(place, f"the tag '{node.tag}' has no meaning in a case. Remove it."))
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value.strip()
    if isinstance(node, yaml.SequenceNode):
        _notice_decimal_commas(node, place, document)
        return [_plain(item, (*place, i), document, merges) for i, item in enumerate(node.value)]
    written: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for key_node, value in node.value:
        name, line = str(key_node.value).strip(), key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            document.faults.append(Fault(place, f"the key on line {line} is a list or a block. Use a name."))
        elif key_node.tag.endswith(":merge"):
            for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if isinstance(base, yaml.MappingNode):
                    inherited = _plain(base, place, document, merges + 1) | inherited
                else:
                    document.faults.append(Fault(place, "'<<' takes a block of keys. Point it to one."))
        else:
            if name in written:
                first = document.lines[(*place, name)]
                document.faults.append(Fault((*place, name), f"already given on line {first}. Keep one."))
            document.lines[(*place, name)] = line
            written[name] = _plain(value, (*place, name), document, merges)
    return inherited | written


def _notice_decimal_commas(node: yaml.SequenceNode, place: Place, document: Document) -> None:
    """Record a fault for a list like [25,5, 32,2]: valid YAML for four numbers, but hardly what was meant."""
    pairs = [
        (a, b) for a, b in pairwise(node.value) if isinstance(a, yaml.ScalarNode) and isinstance(b, yaml.ScalarNode)
    ]
    tight = [(a, b) for a, b in pairs if b.start_mark.index - a.end_mark.index == 1]
    suspect = [(a, b) for a, b in tight if a.value.lstrip("-").isdigit() and b.value.isdigit()]
    if suspect and len(tight) < len(pairs):
        written = f"{suspect[0][0].value},{suspect[0][1].value}"
        text = f"'{written}' looks like a decimal comma. Write a point, or a blank after the comma."
        document.faults.append(Fault(place, text))
