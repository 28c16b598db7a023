"""`spanlife init`: a commented case to start from, with the schema from which editors complete its keys."""

import re
from pathlib import Path

from spanlife._base._errors import InputError
from spanlife.case._schema import schema_text
from spanlife.runner._launch import workflow_folder

_TOP_BLOCK = re.compile(r"^(\w+):.*\n(?:  .*\n)*", re.MULTILINE)


def write_template(folder: Path, section: str) -> Path:
    """Write the template, which is of a box. Another section brings its own blocks in place of the box's."""
    config, path = workflow_folder() / "config", folder / "bridge.yaml"
    other = "" if section == "box" else (config / "sections" / f"{section}.yaml").read_text(encoding="utf-8")
    blocks = {block[1]: block[0] for block in _TOP_BLOCK.finditer(other)}
    text = _TOP_BLOCK.sub(
        lambda old: blocks.get(old[1], old[0]), (config / "template.yaml").read_text(encoding="utf-8")
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
        (folder / "spanlife.schema.json").write_text(schema_text(), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: not written ({error.strerror}). Name another folder, or move what is there."
        ) from None
    return path
