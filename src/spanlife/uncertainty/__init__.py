"""Random variables, sampling, reliability and sensitivity for any vectorised function. Knows nothing of bridges.

A function takes a dict with a column of samples for each variable, and returns one value for each sample.
"""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.uncertainty._estimate import Estimate
    from spanlife.uncertainty._fitting import fit_distributions
    from spanlife.uncertainty._measurement_value import measurement_values
    from spanlife.uncertainty._reliability import failure_probability
    from spanlife.uncertainty._screening import local_indices, morris_screening
    from spanlife.uncertainty._sobol import sobol_indices
    from spanlife.uncertainty._variables import Variable
    from spanlife.uncertainty._vector import RandomVector

__all__ = [
    "Estimate",
    "RandomVector",
    "Variable",
    "failure_probability",
    "fit_distributions",
    "local_indices",
    "measurement_values",
    "morris_screening",
    "sobol_indices",
]
_MODULES = {
    "Estimate": "uncertainty._estimate",
    "RandomVector": "uncertainty._vector",
    "Variable": "uncertainty._variables",
    "failure_probability": "uncertainty._reliability",
    "fit_distributions": "uncertainty._fitting",
    "local_indices": "uncertainty._screening",
    "measurement_values": "uncertainty._measurement_value",
    "morris_screening": "uncertainty._screening",
    "sobol_indices": "uncertainty._sobol",
}
__getattr__, __dir__ = _on_first_use(__name__, _MODULES)
