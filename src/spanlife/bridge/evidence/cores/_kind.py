"""What the study must know of concrete cores."""

from spanlife.bridge.evidence._declaration import CampaignKind, Columns, Kind, Panel
from spanlife.bridge.evidence.cores import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="cores",
    update="_update:cores",
    faults=_keys.faults,
    columns={"cores": Columns(converted=("diameter_mm", "height_mm", "strength_mpa", "modulus_mpa"))},
    campaign=CampaignKind("cores", 6, "_campaign:expectation"),
    panels={"strength": Panel("Strength of", "Age (days)", "Cylinder strength (MPa)", x_scale="log")},
)
