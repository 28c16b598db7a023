"""What the study must know of tensile tests of the tendons."""

from spanlife.bridge.evidence._declaration import CampaignKind, Columns, Kind
from spanlife.bridge.evidence.steel_tests import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="steel tests",
    update="_update:steel_tests",
    faults=_keys.faults,
    idle=_keys.idle,
    columns={
        "modulus_mpa": Columns(converted=("modulus_mpa",)),
        "area_mm2": Columns(fixed=("area_mm2",)),
        "proof_strength_mpa": Columns(converted=("proof_strength_mpa",)),
    },
    campaign=CampaignKind("steel-tests", 6, "_campaign:expectation"),
    truth=_keys.Truth,
    generated={"steel_modulus_mpa": "modulus_mpa"},
    generate="_synthetic:records",
)
