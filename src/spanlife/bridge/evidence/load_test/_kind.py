"""What the study must know of deflections and strains under a known vehicle."""

from spanlife.bridge.evidence._declaration import CampaignKind, Columns, Kind, Panel
from spanlife.bridge.evidence.load_test import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="load test",
    update="_update:load_test",
    faults=_keys.faults,
    idle=_keys.idle,
    idle_in_truth=_keys.idle_in_truth,
    columns={
        "deflections": Columns(converted=("front_axle_m", "position_m", "deflection_mm")),
        "strains": Columns(fixed=("lane", "sign", "in_lane", "at_centre")),
    },
    campaign=CampaignKind("load-test", 1, "_campaign:expectation"),
    panels={
        "load-test": Panel("Load test", "Predicted deflection (mm)", "Measured deflection (mm)", is_comparison=True)
    },
    findings="_findings:add_models",
    truth=_keys.Truth,
    generated={"stiffness_factor": "deflections", "prop_factor": "deflections", "transverse_factor": "strains"},
    generate="_synthetic:records",
)
