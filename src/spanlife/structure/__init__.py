"""The girder, its cross-section, the stress in its tendons, and their losses."""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.structure._cross_section import CrossSection
    from spanlife.structure._girder import Girder
    from spanlife.structure._prestress_losses import prestress_losses
    from spanlife.structure._tendon_stresses import tendon_stresses

__all__ = ["CrossSection", "Girder", "prestress_losses", "tendon_stresses"]
__getattr__, __dir__ = _on_first_use(
    __name__,
    {
        "CrossSection": "structure._cross_section",
        "Girder": "structure._girder",
        "prestress_losses": "structure._prestress_losses",
        "tendon_stresses": "structure._tendon_stresses",
    },
)
