"""Materials and S-N curves by name, each with where its values come from."""

from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from spanlife._base._message import Message, Template
from spanlife.bridge.structure._messages import Say

_MEAN_OVER_CHARACTERISTIC_MPA = 8.0  # EN 1992-1-1, Table 3.1


class Named(NamedTuple):
    """The case's keys that a name stands for, and what kind of values they are."""

    values: dict[str, float]
    origin: Message
    product: str = ""  # of a steel: how it was made


def _concrete(characteristic_mpa: float, origin: Template) -> Named:
    mean_mpa = characteristic_mpa + _MEAN_OVER_CHARACTERISTIC_MPA
    return Named({"mean_strength_mpa": mean_mpa}, origin(strength_mpa=characteristic_mpa))


_OLD_CONCRETES_MPA = {"B300": 20, "B450": 30, "B600": 40, "B25": 20, "B35": 27.5, "B45": 35.5, "B55": 43.5}
CONCRETES = {name: _concrete(strength_mpa, Say.old_concrete) for name, strength_mpa in _OLD_CONCRETES_MPA.items()} | {
    f"C{cylinder}/{cube}": _concrete(cylinder, Say.new_concrete)
    for cylinder, cube in ((20, 25), (25, 30), (30, 37), (35, 45), (40, 50), (45, 55), (50, 60))
}

_PRODUCTS = {
    "annealed bars": Say.annealed_bars(),
    "bars": Say.bars(),
    "quenched wire": Say.quenched_wire(),
    "wire": Say.drawn_wire(),
    "strand": Say.drawn_strand(),
}
# The old name is in kp/mm², and the later one in MPa. Then the modulus in MPa, and how the steel was made.
_STEELS = (
    ("St 80/105", 785, 1030, 205_000, "annealed bars"),
    ("St 85/105", 835, 1030, 205_000, "annealed bars"),
    ("St 110/135", 1080, 1320, 205_000, "bars"),
    ("St 125/140", 1225, 1375, 205_000, "quenched wire"),
    ("St 135/150", 1325, 1470, 205_000, "quenched wire"),
    ("St 145/160", 1420, 1570, 205_000, "quenched wire"),
    ("St 150/170", 1470, 1670, 205_000, "wire"),
    ("St 160/180", 1570, 1770, 195_000, "strand"),
)
STEELS = {
    name: Named(
        {"modulus_mpa": modulus_mpa, "proof_strength_mpa": proof_mpa, "tensile_strength_mpa": tensile_mpa},
        Say.steel(product=_PRODUCTS[kind]),
        kind,
    )
    for old_name, proof_mpa, tensile_mpa, modulus_mpa, kind in _STEELS
    for name in (old_name, f"St {proof_mpa}/{tensile_mpa}")
}


def _curve(knee_range_mpa: float, k1: float, k2: float, origin: Message) -> Named:
    return Named({"knee_range_mpa": knee_range_mpa, "k1": k1, "k2": k2}, origin)


# The mean knee range over its 5 % fractile, if it is lognormal with the coefficient of variation that the
# dissertation assumed for couplers: 0.133, in its Table 4.8.
MEAN_OVER_CHARACTERISTIC_KNEE = 1.25
_ASSUMED_MEAN = Say.assumed_mean_curve(factor=MEAN_OVER_CHARACTERISTIC_KNEE)
CURVES = {
    "coupler-mean": _curve(120, 3, 7, Say.mean_coupler_curve()),
    "coupler-en1992-2": _curve(80, 5, 5, Say.coupler_curve(code="EN 1992")),
    "coupler-din-en1992-2": _curve(80, 3, 5, Say.coupler_curve(code="ENV 1992-2")),
    "steel-duct": _curve(120, 5, 7, Say.steel_duct_curve(code="EN 1992")),
    "steel-duct-env": _curve(120, 3, 7, Say.steel_duct_curve(code="ENV 1992-2")),
    "plastic-duct": _curve(150, 5, 10, Say.plastic_duct_curve(code="EN 1992")),
    "steel-duct-mean": _curve(MEAN_OVER_CHARACTERISTIC_KNEE * 120, 5, 7, _ASSUMED_MEAN),
    "plastic-duct-mean": _curve(MEAN_OVER_CHARACTERISTIC_KNEE * 150, 5, 10, _ASSUMED_MEAN),
}


def _name_in(catalogue: dict[str, Named]) -> AfterValidator:
    """Accept one of these names, with blanks and capitals as the user likes."""
    spellings = {name.replace(" ", "").casefold(): name for name in catalogue}

    def known(text: str) -> str:
        name = spellings.get(text.replace(" ", "").casefold())
        if name is None:
            raise ValueError(f"'{text}' is not known. Give the values themselves, or one of: {', '.join(catalogue)}.")
        return name

    return AfterValidator(known)


ConcreteGrade = Annotated[str, _name_in(CONCRETES), Field(examples=list(CONCRETES))]
SteelGrade = Annotated[str, _name_in(STEELS), Field(examples=list(STEELS))]
CurveName = Annotated[str, _name_in(CURVES), Field(examples=list(CURVES))]
