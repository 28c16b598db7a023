"""What the study must know of readings of creep, shrinkage and the remaining prestress."""

from spanlife.bridge.evidence._declaration import CampaignKind, Columns, Kind, Panel
from spanlife.bridge.evidence.prestress import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="readings of the prestress",
    update="_update:prestress",
    faults=_keys.faults,
    idle=_keys.idle,
    columns={
        "creep": Columns(converted=("age_days",), fixed=("compliance_per_tpa",)),
        "shrinkage": Columns(converted=("age_days", "shrinkage_um_m", "water_lost")),
    },
    campaign=CampaignKind("cut-tendon", 1, "_campaign:expectation"),
    panels={
        "creep": Panel("Creep", "Age (days)", "Compliance (µm/m per MPa)", x_scale="log"),
        "shrinkage": Panel("Shrinkage", "Age (days)", "Shrinkage (µm/m)", x_scale="log"),
    },
    truth=_keys.Truth,
    generated={"creep_factor": "creep", "shrinkage_factor": "shrinkage"},
    generate="_synthetic:records",
)
