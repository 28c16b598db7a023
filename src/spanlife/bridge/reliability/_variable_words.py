"""The random variables in an engineer's words."""

_WORDS = {
    "prestrain": "initial prestress",
    "tendon_modulus": "tendons' modulus",
    "tendon_area": "tendons' area",
    "tendon_depth": "tendons' level",
    "sn_knee_range": "fatigue strength",
    "sn_k1": "upper S-N slope",
    "sn_k2": "lower S-N slope",
    "concrete_strength": "strength of {}",
    "hardening_s": "concrete's hardening",
    "part_width": "width of {}",
    "joint_position": "joint's position",
    "permanent_moment": "permanent moment",
    "secondary_moment": "secondary moment",
    "moment_per_kelvin": "thermal restraint",
    "transverse_factor": "transverse distribution",
    "traffic_growth": "growth of traffic",
    "traffic_volume": "number of lorries",
    "past_traffic": "lorries of the past",
    "loss_scale": "prestress losses",
    "concrete_modulus": "concrete's modulus",
    "lorry_weight": "weight of lorry {}",
    "miner_limit": "Miner limit",
    "gradient": "temperature gradient",
    "warm_gradient": "warm gradients",
    "cool_gradient": "cool gradients",
    "weather_record": "years of weather",
}


def in_words(variable: str) -> str:
    """Name a variable, or a group of correlated ones that are joined by '+'. Anything else stays as it is."""
    names = [name.partition(".") for name in variable.split("+")]
    if any(kind not in _WORDS for kind, _, _ in names):
        return variable
    return " with ".join(_WORDS[kind].replace("{}", which) for kind, _, which in names)
