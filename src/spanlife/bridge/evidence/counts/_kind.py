"""What the study must know of traffic counts."""

from spanlife.bridge.evidence._declaration import CampaignKind, Kind, Panel
from spanlife.bridge.evidence.counts import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="traffic counts",
    update="_update:counts",
    idle_with_files="_idle_files:idle_with_files",
    campaign=CampaignKind("counts", 10, "_campaign:expectation"),
    panels={
        "counts": Panel("Traffic counts", "Year", "Lorries a year"),
        "profile": Panel("Traffic profile,", "Hour, weekday or month", "Flow over its mean", has_legend=False),
    },
    truth=_keys.Truth,
    generated={"volume_factor": "files", "lorries_per_year": "files", "count_cov": "files"},
    generate="_synthetic:records",
)
