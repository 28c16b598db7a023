"""The case model as JSON Schema, from which editors complete and check keys."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from spanlife.case._reference import meaning_of
from spanlife.case._studies import STUDIES, study_named


class _WithMeanings(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> dict[str, Any]:
        block = super().model_schema(schema)
        for name, key in block.get("properties", {}).items():
            if meaning := meaning_of(schema["cls"], name):
                key["description"] = meaning
        return block


def _open_to_heirs(block: dict[str, Any]) -> None:
    """Let a block be partial, and any of its keys be null, as they may be in a case that extends another."""
    block.pop("required", None)
    for name, key in block.get("properties", {}).items():
        words = {word: key.pop(word) for word in ("description", "default", "examples") if word in key}
        key.pop("title", None)
        forms = [form for form in key.get("anyOf", [key]) if form != {"type": "null"}]
        block["properties"][name] = words | {"anyOf": [*forms, {"type": "null"}]}


def schema_text() -> str:
    """Write the schema of all studies. It knows keys, types and bounds; `spanlife check` knows the rest."""
    models = {name: study_named(name).case for name in STUDIES}
    wanted: list[Any] = [(model, "validation") for model in models.values()]
    references, schema = models_json_schema(wanted, schema_generator=_WithMeanings)
    for block in schema["$defs"].values():
        _open_to_heirs(block)
    default, *_ = STUDIES
    choices = [
        {
            "if": {"properties": {"study": {"const": name}}, "required": ["study"] * (name != default)},
            "then": references[model, "validation"],
        }
        for name, model in models.items()
    ]
    # A case that extends another may leave its study to that one.
    inherits = {"required": ["extends"], "not": {"required": ["study"]}}
    top = {"$schema": GenerateJsonSchema.schema_dialect, "title": "A case of spanlife", "type": "object"}
    keys: dict[str, Any] = {"properties": {"study": {"enum": list(STUDIES)}}, "if": inherits}
    keys |= {"then": {"anyOf": list(references.values())}, "else": {"allOf": choices}}
    return json.dumps(top | keys | schema, ensure_ascii=False, separators=(",", ":")).replace('}},"', '}},\n"') + "\n"


if __name__ == "__main__":
    print(schema_text(), end="")
