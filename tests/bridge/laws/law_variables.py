"""The random variables of a generated bridge, and how an engineer would type a value of each into its case."""

import numpy as np
from law_answers import Draft, edited
from law_bridges import OPENED, section_of
from law_rewordings import concretes_by_value, lorries_by_the_year, own_vehicles, sections_as_parts, steel_by_value

from spanlife._fast.life._stress import initial_stresses_mpa

# The usual standard deviation, as a share of the mean or in the value's unit.
_COVS = {
    **{"prestrain": 0.03, "tendon_modulus": 0.02, "tendon_area": 0.015, "concrete_strength": 0.08, "part_width": 0.02},
    **{"hardening_s": 0.1, "concrete_modulus": 0.07, "loss_scale": 0.12, "moment_per_kelvin": 0.08},
    **{"sn_knee_range": 0.1, "sn_k1": 0.05, "sn_k2": 0.04, "miner_limit": 0.2, "permanent_moment": 0.04},
    **{"lorry_weight": 0.05, "transverse_factor": 0.05, "traffic_volume": 0.15, "past_traffic": 0.15},
    **{"warm_gradient": 0.1, "cool_gradient": 0.1, "weather_record": 0.05},
}
_STDS = {"tendon_depth": 0.012, "joint_position": 0.1, "secondary_moment": 120.0, "gradient": 0.4}
KINDS = (*_COVS, *_STDS, "traffic_growth")
OF_ONE_JOINT = ("prestrain", "tendon_area", "tendon_depth", "permanent_moment", "secondary_moment", "joint_position")


def kind_of(variable):
    return variable.partition(".")[0]


def variables_of(answer):
    """Return the variables that this case may declare, each with its mean at the first joint."""
    joints = answer.bridge.joints
    means = answer.means(next(iter(joints)))
    if all(joint.influence_line for joint in joints.values()):
        del means["joint_position"]
    return means


def uncertainty(dice, case, share=0.25, *, needed=(), only=KINDS, distributions=("normal", "lognormal")):
    """Declare the `needed` variables, and some others."""
    answer = Draft(case)
    means = variables_of(answer)
    names = [name for name in means if name in needed or (kind_of(name) in only and dice.chance(share))]
    variables = {name: _variable(dice, name, means[name], answer, distributions) for name in names or ["miner_limit"]}
    if dice.chance(0.1) and "loss_scale" in variables:
        variables["loss_scale"] |= {"lower": 0.05, "upper": 3.0, "measured": dice.one_of({"std": 0.05}, {"cov": 0.05})}
    if len(names) > 1 and dice.chance():
        first = dice.one_of(*names)
        second = dice.one_of(*(name for name in names if name != first))
        return {"variables": variables, "correlations": [[first, second, dice.one_of(0.4, -0.4)]]}
    return {"variables": variables}


def _variable(dice, name, mean, answer, distributions):
    kind = kind_of(name)
    if kind == "traffic_growth":
        volume, states_growth = answer.bridge.build_volume(), answer.bridge.traffic.states_growth()
        is_share = volume.exponential if states_growth else dice.chance(0.5)
        return {"distribution": "normal", "std": 0.003 if is_share else 800.0}
    if kind in _STDS:
        return {"distribution": "normal", "std": _STDS[kind]}
    distribution = "normal" if kind == "permanent_moment" else dice.one_of(*distributions)
    return {"distribution": distribution} | dice.one_of({"cov": _COVS[kind]}, {"std": _COVS[kind] * abs(mean)})


def std_of(variable, mean):
    return variable["std"] if "std" in variable else variable["cov"] * abs(mean)


def typed_in(case, joint, values):
    """Return the case with these values of one joint's variables typed in, and without its scatter.

    What is typed beside a variable's own key is an exception to law 5, and is listed in docs/uncertainty.md.
    """
    declared, typed = case["uncertainty"]["variables"], edited(case)
    before = Draft(typed)
    del typed["uncertainty"]
    for rewording in (concretes_by_value, steel_by_value, sections_as_parts, own_vehicles, lorries_by_the_year):
        rewording(typed)
    means = before.means(joint)
    loss_model = before.bridge.build_loss_model(joint)
    if loss_model:
        typed["prestress_loss"]["notional_size_m"] = loss_model.concrete.notional_size_m
    for name in sorted(values, key=lambda name: _ORDER.get(name, 0)):

        def moved(old, name=name):
            return old * values[name] / means[name] if "cov" in declared[name] else old + values[name] - means[name]

        _TYPING[kind_of(name)](typed, _Entry(before.bridge, joint, name.partition(".")[2], values[name], moved))
    if any(kind_of(name) in ("concrete_modulus", "concrete_strength", "hardening_s", "part_width") for name in values):
        follow_stiffness(typed, before.bridge)
    return typed


class _Entry:
    """One value to type. `moved` gives that of each layer, or concrete, from its old one."""

    def __init__(self, bridge, joint, which, value, moved):
        self.bridge, self.joint, self.which, self.value, self.moved = bridge, joint, which, value, moved

    def layers(self, case):
        """Pair the keys of each layer with its resolved values."""
        return zip(case["joints"][self.joint]["tendons"], self.bridge.joints[self.joint].tendons, strict=True)


def set_area(layer, area_mm2):
    if "diameter_mm" in layer:  # a round bar stays one
        layer["diameter_mm"] = float(np.sqrt(4.0 * area_mm2 / np.pi))
    else:
        layer["area_mm2"] = float(area_mm2)


def set_depth(layer, depth_m):
    layer.pop("height_m", None)
    layer["depth_m"] = float(depth_m)


def set_position(case, bridge, name, position_m):
    """The permanent moment changes as that of the girder under the weight of its section and surfacing."""
    joint, old = case["joints"][name], bridge.joints[name]
    if not bridge.is_on_girder(name):
        return
    moments_m2 = bridge.build_girder().even_load_moment_m2(np.array([old.position_m, position_m]))
    permanent_knm = joint["permanent_moment_knm"]
    permanent_knm = sum(permanent_knm.values()) if isinstance(permanent_knm, dict) else permanent_knm
    joint["permanent_moment_knm"] = permanent_knm + float(bridge.weight_kn_m() * np.diff(moments_m2)[0])
    joint["position_m"] = float(position_m)


def width_m(section, part):
    left_m, _, right_m, _ = section_of(section).parts[part].shape().bounds
    return right_m - left_m


def widen(section, part, factor):
    """Widen a part about its middle. The section must be given as parts."""
    keys = section["parts"][part]
    across_m = [y for y, _ in keys["outline_m"]]
    middle_m = (min(across_m) + max(across_m)) / 2
    for ring in (keys["outline_m"], *keys.get("holes_m", ())):
        ring[:] = [[middle_m + factor * (y - middle_m), z] for y, z in ring]


def follow_stiffness(case, bridge_before):
    """Scale each own moment per kelvin as the hardened girder's stiffness has changed."""

    def stiffness(bridge):
        spans_m = bridge.girder.spans_m if bridge.girder else [1.0]
        factors = (bridge.girder and bridge.girder.stiffness_factors) or np.ones(len(spans_m))
        return bridge.build_section().stiffness_at_mnm2(50.0) / np.average(1.0 / np.array(factors), weights=spans_m)

    blocks = [*case["joints"].values(), *(c for phase in case["phases"] for c in phase.get("joints", {}).values())]
    if blocks := [block for block in blocks if "moment_per_kelvin_knm" in block]:
        ratio = float(stiffness(Draft(case).bridge) / stiffness(bridge_before))
        for block in blocks:
            block["moment_per_kelvin_knm"] *= ratio


def _prestrain(case, entry):
    """A layer with a stated force gets the force that the new prestrain gives it."""
    prestrains = [entry.moved(layer.prestrain) for _, layer in entry.layers(case)]
    stresses_mpa = initial_stresses_mpa(entry.bridge.build_unloaded_joint(entry.joint), prestrains).tolist()
    for (keys, layer), prestrain, stress_mpa in zip(entry.layers(case), prestrains, stresses_mpa, strict=True):
        ways = {"prestrain": prestrain, "stress_mpa": stress_mpa, "force_kn": stress_mpa * layer.area_mm2 / 1000}
        keys.update({key: value for key, value in ways.items() if key in keys})


def _area(case, entry):
    for keys, layer in entry.layers(case):
        set_area(keys, entry.moved(layer.area_mm2))


def _depth(case, entry):
    for keys, layer in entry.layers(case):
        set_depth(keys, entry.moved(layer.depth_m))


def _curves(key):
    def type_in(case, entry):
        for curve in [
            case["prestressing_steel"]["sn_curve"],
            *(keys.get("sn_curve") for keys, _ in entry.layers(case)),
        ]:
            if curve:
                curve[key] = entry.moved(curve[key])

    return type_in


def _hardening(case, entry):
    for name, concrete in case["concretes"].items():
        concrete["hardening_s"] = entry.moved(entry.bridge.concretes[name].hardening_s)


def _concrete_modulus(case, entry):
    for concrete in case["concretes"].values():
        concrete["modulus_factor"] = entry.value * concrete.get("modulus_factor", 1.0)


def _width(case, entry):
    factor = entry.value / width_m(case["section"], entry.which)
    for section in (case["section"], *(joint.get("section") for joint in case["joints"].values())):
        if section and entry.which in section["parts"]:
            widen(section, entry.which, factor)


def _lorry_weight(case, entry):
    vehicle = case["traffic"]["model"][int(entry.which) - 1]
    vehicle["axle_loads_kn"] = [entry.value * load_kn for load_kn in vehicle["axle_loads_kn"]]


def _transverse_factor(case, entry):
    case["traffic"].setdefault("transverse_factor", 1.0)
    for block in (case["traffic"], *case["traffic"].get("lanes", ())):
        if isinstance(factor := block.get("transverse_factor"), dict):
            block["transverse_factor"] = {sign: entry.value * each for sign, each in factor.items()}
        elif factor:
            block["transverse_factor"] = entry.value * factor


def scale_lorries(case, factor):
    """Multiply the lorries of all years. They must be given by the year."""
    block = case["traffic"]["lorries_per_year"]
    for key in set(block) & {"at_opening", "growth_per_year"}:
        block[key] *= factor
    for row in [*block.get("table", ()), *([block["in_year"]] if "in_year" in block else ())]:
        row[1] *= factor


def _growth(case, entry):
    """The growth departs from its mean only after the last known year."""
    block, volume = case["traffic"]["lorries_per_year"], entry.bridge.build_volume()
    if "in_year" in block:
        years = np.arange(volume.known_years + 1.0)
        block["table"] = [[OPENED + int(year), float(n)] for year, n in zip(years, volume.at(years), strict=True)]
        block.pop("stepped", None)
        del block["in_year"]
    block["growth_rate" if volume.exponential else "growth_per_year"] = entry.value


def _past_traffic(case, entry):
    known_years, years = entry.bridge.build_volume().known_years, np.arange(case["horizon_years"] + 1)
    if known_years:
        lorries = Draft(case).bridge.build_volume().at(years + 0.5) * np.where(years < known_years, entry.value, 1.0)
        table = [[OPENED + int(year), float(n)] for year, n in zip(years, lorries, strict=True)]
        case["traffic"]["lorries_per_year"] = {"table": table, "stepped": True}


def _gradients(changed):
    def type_in(case, entry):
        for row in case["temperature"]["gradients"]:
            row[0] = changed(row[0], entry.value)

    return type_in


def _moment_per_kelvin(case, entry):
    """A girder's moment has no key. Greater gradients stand for it."""
    if "moment_per_kelvin_knm" in case["joints"][entry.joint]:
        for joints in (case["joints"], *(phase.get("joints", {}) for phase in case["phases"])):
            if "moment_per_kelvin_knm" in joints.get(entry.joint, {}):
                joints[entry.joint]["moment_per_kelvin_knm"] *= entry.value
        return
    _gradients(lambda gradient_k, factor: factor * gradient_k)(case, entry)
    for phase in case["phases"]:
        if "gradient_shift_k" in phase:
            phase["gradient_shift_k"] *= entry.value


def _times(block, key, factor):
    block[key] = factor * block.get(key, 1.0)


_TYPING = {
    "prestrain": _prestrain,
    "tendon_modulus": lambda case, entry: case["prestressing_steel"].update(modulus_mpa=entry.value),
    "tendon_area": _area,
    "tendon_depth": _depth,
    "sn_knee_range": _curves("knee_range_mpa"),
    "sn_k1": _curves("k1"),
    "sn_k2": _curves("k2"),
    "miner_limit": lambda case, entry: _times(case["prestressing_steel"]["sn_curve"], "miner_limit", entry.value),
    "concrete_strength": lambda case, entry: case["concretes"][entry.which].update(mean_strength_mpa=entry.value),
    "hardening_s": _hardening,
    "concrete_modulus": _concrete_modulus,
    "part_width": _width,
    "joint_position": lambda case, entry: set_position(case, entry.bridge, entry.joint, entry.value),
    "permanent_moment": lambda case, entry: case["joints"][entry.joint].update(permanent_moment_knm=entry.value),
    "secondary_moment": lambda case, entry: case["joints"][entry.joint].update(secondary_moment_knm=entry.value),
    "loss_scale": lambda case, entry: _times(case["prestress_loss"], "scale", entry.value),
    "lorry_weight": _lorry_weight,
    "transverse_factor": _transverse_factor,
    "traffic_volume": lambda case, entry: scale_lorries(case, entry.value),
    "traffic_growth": _growth,
    "past_traffic": _past_traffic,
    "warm_gradient": _gradients(lambda gradient_k, factor: max(factor * gradient_k, 0.0) + min(gradient_k, 0.0)),
    "cool_gradient": _gradients(lambda gradient_k, factor: min(factor * gradient_k, 0.0) + max(gradient_k, 0.0)),
    "weather_record": _gradients(lambda gradient_k, factor: factor * gradient_k),
    "gradient": _gradients(lambda gradient_k, shift_k: gradient_k + shift_k),
    "moment_per_kelvin": _moment_per_kelvin,
}
# Those that build on others come after them.
_ORDER = {"traffic_growth": -1, "joint_position": 1, "gradient": 1, "past_traffic": 1, "moment_per_kelvin": 2}
