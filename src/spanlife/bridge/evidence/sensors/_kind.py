"""What the study must know of temperature sensors."""

from spanlife.bridge.evidence._declaration import CampaignKind, Kind
from spanlife.bridge.evidence.sensors import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="temperature sensors",
    faults=_keys.faults,
    idle=_keys.idle,
    idle_with_files="_idle_files:idle_with_files",
    campaign=CampaignKind("sensors", 90, "_campaign:expectation"),
    figures="_figures:FIGURES",
    findings="_findings:add_errors",
    truth=_keys.Truth,
    generated={"asphalt_absorptivity": "files"},
)
