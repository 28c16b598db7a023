"""The workflow's own configuration, checked against its schema."""

import difflib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from spanlife._base._errors import InputError
from spanlife.runner._launch import workflow_folder


def checked_config(given: Mapping[str, Any], *, is_imported: bool) -> dict[str, Any]:
    """Return the configuration with its defaults, and `cases` as a list of absolute paths.

    A workflow that imports this one may hand it keys of its own. Those are left alone, unless they look misspelt.
    """
    folder = workflow_folder()
    shipped = yaml.safe_load((folder / "config" / "config.yaml").read_bytes())
    schema = yaml.safe_load((folder / "config" / "config.schema.yaml").read_bytes())
    keys = schema["properties"]
    for name in (str(name) for name in given if name not in keys):
        close = difflib.get_close_matches(name, keys, n=1, cutoff=0.8)
        if close or not is_imported:
            remedy = f"Did you mean '{close[0]}'?" if close else "config/README.md lists the keys."
            raise InputError(f"The workflow's configuration: {name}: unknown key. {remedy}")
    config = {name: key["default"] for name, key in keys.items() if "default" in key}
    config |= {name: value for name, value in shipped.items() if name in keys}
    config |= {name: value for name, value in given.items() if name in keys}
    if config["warm_workers"] in ("true", "false"):  # as --config gives them
        config["warm_workers"] = config["warm_workers"] == "true"
    for name in ("cases", "results"):  # a Snakefile may give paths, and --config reads the name 2024 as a number
        config[name] = _as_text(config[name])
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        name = error.path[0]
        raise InputError(
            f"The workflow's configuration: {name}: {config[name]!r} is not valid. {keys[name]['description']}"
        )
    paths = [config["cases"]] if isinstance(config["cases"], str) else config["cases"]
    # The shipped cases are found from any working folder.
    root = folder if paths == shipped["cases"] and not any(Path(path).exists() for path in paths) else Path.cwd()
    return config | {"cases": [root / path for path in paths]}


def _as_text(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_as_text(item) for item in value]
    return str(value) if isinstance(value, Path) or type(value) is int else value
