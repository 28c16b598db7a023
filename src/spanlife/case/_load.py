"""Read a case, and tell all its faults at once, each with its line."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError

from spanlife._base._errors import InputError
from spanlife.case._base import DataFile, blocks
from spanlife.case._case import CASE_FORMAT, Case
from spanlife.case._hints import nearest
from spanlife.case._studies import STUDIES, study_named
from spanlife.case._variants import rebase, variants, with_bases
from spanlife.case._yaml import Document, Fault, Place, RefusedKeysError, document_of, read_document
from spanlife.formats.tables._text import require_file


def load_cases(path: Path) -> dict[str, Case]:
    """Read and validate a case file. Return the case, or the variants of its sweep, by their results' names."""
    return {path.stem + ending: case for ending, case in _in_fitting_form(with_bases(read_document(path))).items()}


def cases_from_dict(keys: Mapping[str, Any], path: Path) -> dict[str, Case]:
    """Validate keys as if they stood in a file at `path`. Return the variants by the endings of their names."""
    return _in_fitting_form(with_bases(document_of(keys, path)))


def load_case(path: Path) -> Case:
    """Read and validate a case file. Of a sweep, return the first variant."""
    return next(iter(load_cases(path).values()))


def _in_fitting_form(document: Document) -> dict[str, Case]:
    """Validate a case with its base cases as they are today. If it does not fit them, try those of release 1."""
    if document.earlier is None:
        return _valid_variants(document)
    base, in_earlier_form = document.earlier
    try:
        cases = _valid_variants(document)
    except InputError as error:
        try:
            cases = _valid_variants(in_earlier_form)
        except InputError as earlier_error:
            # Each fault has a line. The form with fewer faults is the one that the case was written for.
            raise min(error, earlier_error, key=lambda each: str(each).count("\n")) from None
        warning = base.warning_of_earlier_form(error.keys if isinstance(error, RefusedKeysError) else ())
    else:
        if not (base.is_rebuilt and _is_valid(in_earlier_form)):
            return cases
        warning = base.warning_of_two_forms()
    return {ending: case.with_warning(warning) for ending, case in cases.items()}


def _valid_variants(document: Document) -> dict[str, Case]:
    return {ending: _validated(variant) for ending, variant in variants(document)}


def _is_valid(document: Document) -> bool:
    try:
        _valid_variants(document)
    except InputError:
        return False
    return True


def _validated(document: Document) -> Case:
    path = document.path
    model, faults = _study(document), list(document.faults)
    case = None
    try:
        case = model.model_validate(document.data)
        valid = dict(case)
    except ValidationError as error:
        faults += [
            _explain(problem, model) for problem in error.errors() if problem["type"] != "default_factory_not_called"
        ]
        valid = _valid_keys(model, document.data)
    files = [
        (place, block.file) for place, block in blocks(valid) if isinstance(block, DataFile) and not block.is_synthetic
    ]
    if moved := {place for place, file in files if rebase(document, place, file)}:
        sources = {place: path for place, path in document.sources.items() if not {place, place[:-1]} & moved}
        return _validated(replace(document, sources=sources))
    for place, block in blocks(valid):
        faults += [Fault((*place, *fault.place), fault.text) for fault in block.faults()]
        if isinstance(block, DataFile) and not (block.is_synthetic and place[0] == "monitoring"):
            try:
                require_file(path.parent / block.file)
            except InputError as error:
                faults.append(Fault(place, str(error)))
    faults += model.faults_across(SimpleNamespace(**valid))
    if case is not None and not faults:
        case = case.resolved()
        faults += [*case.faults()] or case.faults_with_files(path.parent)
    if case is None or faults:
        raise document.error(faults)
    return case


def _study(document: Document) -> type[Case]:
    version, study = str(document.data.get("format")), str(document.data.get("study") or next(iter(STUDIES)))
    if version.isdecimal() and float(version) > CASE_FORMAT:
        text = f"this case is in format {version}, from a newer spanlife; this one reads format {CASE_FORMAT}."
        raise document.error_at(("format",), f"{text} Upgrade spanlife.")
    if study not in STUDIES:
        raise document.error_at(("study",), f"there is no study '{study}'. {nearest(study, list(STUDIES))}")
    return study_named(study).case


def _valid_keys(model: type[Case], data: Mapping[str, Any]) -> dict[str, Any]:
    valid: dict[str, Any] = {}
    for name, field in model.model_fields.items():
        if name in data:
            with suppress(ValidationError):
                form: Any = Annotated[field.annotation, field]
                valid[name] = TypeAdapter(form).validate_python(data[name])
        elif not field.is_required():
            valid[name] = field.default
    return valid


def inner_blocks(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [block for argument in get_args(annotation) for block in inner_blocks(argument)]


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str) and part in model.model_fields:
            model = next(iter(inner_blocks(model.model_fields[part].annotation)), model)
    return list(model.model_fields)


def _explain(problem: Mapping[str, Any], model: type[Case]) -> Fault:
    tags = ("<list>", "<block>", "<text>", "<number>", "[key]")
    place, kind, written = tuple(part for part in problem["loc"] if part not in tags), problem["type"], problem["input"]
    shown = "an empty value" if written is None else f"'{written[:40]}'" if isinstance(written, str) else "this"
    if kind == "extra_forbidden":
        if written is None and str(place[-1])[:1].isdigit():
            return Fault(place, "unknown key. Is it the tail of a decimal comma? Write a point.")
        return Fault(place, f"unknown key. {nearest(str(place[-1]), _keys_at(model, place[:-1]))}")
    if kind == "missing":
        return Fault(place, "is missing. Add it.")
    if kind == "value_error":
        return Fault(place, str(problem["ctx"]["error"]))
    if kind == "literal_error":
        known = problem["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return Fault(place, f"{shown} is not known. {nearest(str(written), known)}")
    if kind.startswith(("float_", "int_", "finite_")):
        number = "a whole number" if kind.startswith("int_") else "a number"
        remedy = "Write it with a decimal point, and with no unit or thousands mark."
        return Fault(place, f"{shown} is not {number}. {remedy}")
    expected = {"model_type": "a block of keys", "dict_type": "a block of names"}
    expected |= dict.fromkeys(("list_type", "tuple_type"), "a list")
    if kind in expected:
        return Fault(place, f"expected {expected[kind]}, not {shown}. Check the brackets and the indentation.")
    return Fault(place, f"{problem['msg'].replace(' after validation', '')}. Correct it.")
