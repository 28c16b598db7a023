"""What the study must know of measured geometry."""

from spanlife.bridge.evidence._declaration import CampaignKind, Columns, Kind
from spanlife.bridge.evidence.survey import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="survey",
    update="_update:survey",
    faults=_keys.faults,
    idle=_keys.idle,
    columns={name: Columns(converted=(name,)) for name in ("width_m", "position_m", "tendon_depth_m")},
    campaign=CampaignKind("survey", 6, "_campaign:expectation"),
    truth=_keys.Truth,
    generated={"width_factor": "width_m"},
    generate="_synthetic:records",
)
