"""What the study must know of strain records of tendons."""

from spanlife.bridge.evidence._declaration import Kind
from spanlife.bridge.evidence.strain import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="strain record",
    idle_with_files="_idle_files:idle_with_files",
    figures="_figures:FIGURES",
    truth=_keys.Truth,
    generated={"weight_factor": "files"},
)
