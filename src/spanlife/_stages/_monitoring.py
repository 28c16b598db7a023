"""Stage `monitoring`: each block of measurements updates the case, and the next block starts from the result."""

from collections.abc import Mapping
from typing import Any

from spanlife._stages import _update_materials, _update_structure, _update_traffic
from spanlife._stages._job import Context, Tables
from spanlife._stages._update import Update
from spanlife.case._monitoring import Monitoring

BLOCKS = {
    "cores": _update_materials.cores,
    "steel_tests": _update_materials.steel_tests,
    "survey": _update_structure.survey,
    "fatigue_tests": _update_materials.fatigue_tests,
    "prestress": _update_structure.prestress,
    "load_test": _update_structure.load_test,
    "counts": _update_traffic.counts,
}


def monitoring_tables(settings: Mapping[str, Any], context: Context) -> Tables:
    monitoring, update = Monitoring(**settings["monitoring"]), Update(settings, context)
    for name, apply in BLOCKS.items():
        if given := getattr(monitoring, name):
            with update.block(name, given):
                apply(given, update)  # type: ignore[operator]
    return update.tables()
