"""Fatigue load models, streams of lorries, and the moments that they cause."""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.traffic._history import crossing_moments, lorry_stream, moment_history
    from spanlife.traffic._load_models import Vehicle, load_model

__all__ = ["Vehicle", "crossing_moments", "load_model", "lorry_stream", "moment_history"]
__getattr__, __dir__ = _on_first_use(
    __name__,
    {
        "Vehicle": "traffic._load_models",
        "crossing_moments": "traffic._history",
        "load_model": "traffic._load_models",
        "lorry_stream": "traffic._history",
        "moment_history": "traffic._history",
    },
)
