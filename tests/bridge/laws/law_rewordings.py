"""Other ways to describe the same bridge. Each edits a case in place, by what the manual says that its keys mean."""

import math

import numpy as np
from law_answers import Draft
from law_bridges import OPENED, SHAPES, has_own_statics, section_of

from spanlife.bridge.structure._catalogue import CONCRETES, CURVES, STEELS
from spanlife.bridge.traffic._keys import Traffic
from spanlife.traffic._volume import EN_MIXES, GUIDELINE_VOLUMES, GUIDELINE_YEARS


def _layers(case, kinds=("tendons", "rebar")):
    return [(joint, layer) for joint in case["joints"].values() for kind in kinds for layer in joint.get(kind, ())]


def _by_value(block, key, catalogue):
    block = {key: block} if isinstance(block, str) else dict(block)
    return (catalogue[block.pop(key)].values if key in block else {}) | block


def concretes_by_value(case):
    case["concretes"] = {name: _by_value(each, "grade", CONCRETES) for name, each in case["concretes"].items()}


def steel_by_value(case):
    """This also gives uncoupled layers the curve of their duct."""
    steel = case["prestressing_steel"] = _by_value(case["prestressing_steel"], "grade", STEELS)
    steel["sn_curve"] = _by_value(steel["sn_curve"], "name", CURVES)
    for _, layer in _layers(case, ["tendons"]):
        if layer.get("coupled") == 0.0:
            layer.setdefault("sn_curve", f"{layer.get('duct', 'steel')}-duct-mean")
        if "sn_curve" in layer:
            layer["sn_curve"] = _by_value(layer["sn_curve"], "name", CURVES)


def steels_curve_repeated(case):
    curve = {key: value for key, value in case["prestressing_steel"]["sn_curve"].items() if "miner" not in key}
    for _, layer in _layers(case, ["tendons"]):
        if layer.get("coupled") != 0.0:
            layer.setdefault("sn_curve", dict(curve))


def curves_as_tables(case):
    steel_by_value(case)
    if case["prestressing_steel"]["sn_curve"].get("miner", "two-slope") != "two-slope":
        return
    for owner in (case["prestressing_steel"], *(layer for _, layer in _layers(case, ["tendons"]))):
        if (curve := owner.get("sn_curve")) and "table" not in curve:
            knee_mpa, cycles = curve.pop("knee_range_mpa"), curve.pop("knee_cycles", 1e6)
            k1, k2 = curve.pop("k1"), curve.pop("k2")
            slopes = {1.5: k1, 1.0: k1, 0.7: k2, 0.5: k2}
            curve["table"] = [[ratio * knee_mpa, cycles * ratio**-k] for ratio, k in slopes.items()]


def sections_as_parts(case):
    for section in filter(None, [case["section"], *(joint.get("section") for joint in case["joints"].values())]):
        parts = {name: part.model_dump(mode="json") for name, part in section_of(section).parts.items()}
        for shape in SHAPES:
            section.pop(shape, None)
        section["parts"] = parts


def girders_section_repeated(case):
    for joint in case["joints"].values():
        joint.setdefault("section", {key: value for key, value in case["section"].items() if key != "surfacing_m"})


def depths_for_heights(case):
    """And heights for depths."""
    for joint, layer in _layers(case):
        given, other = ("depth_m", "height_m") if "depth_m" in layer else ("height_m", "depth_m")
        layer[other] = section_of(joint.get("section", case["section"])).height_m - layer.pop(given)


def areas_for_diameters(case):
    """And diameters for areas. For the stress of the rebar, a tendon's diameter also says that it is a round bar."""
    has_rebar = any(joint.get("rebar") for joint in case["joints"].values())
    for _, layer in _layers(case, ["rebar"] if has_rebar else ["tendons"]):
        if "diameter_mm" in layer:
            layer["area_mm2"] = math.pi / 4 * layer.pop("diameter_mm") ** 2
        else:
            layer["diameter_mm"] = math.sqrt(4 * layer.pop("area_mm2") / math.pi)


def moments_summed(case):
    for joint in case["joints"].values():
        for key in ("permanent_moment_knm", "secondary_moment_knm"):
            if isinstance(joint.get(key), dict):
                joint[key] = sum(joint[key].values())


def last_layer_halved(case):
    """The second half is a further layer, which tests of the first are of too."""
    tests = [case.get("monitoring", {}).get(block, {}) for block in ("steel_tests", "fatigue_tests")]
    for name, joint in case["joints"].items():
        last = len(joint["tendons"])
        joint["tendons"][-1]["count"] /= 2
        joint["tendons"].append(dict(joint["tendons"][-1]))
        for numbers in (block.get("layers", {}).get(name) for block in tests):
            if isinstance(numbers, list) and last in numbers:
                numbers.append(last + 1)


def own_vehicles(case):
    traffic = case["traffic"]
    vehicles = Traffic(**traffic).unlimited_vehicles()
    if not traffic.get("second_vehicle"):  # that one has no fixed distance
        traffic["model"] = [
            {"axle_loads_kn": list(each.axle_loads_kn), "axle_gaps_m": np.diff(each.behind_front_m).tolist()}
            for each in vehicles
        ]


def mix_by_shares(case):
    traffic = case["traffic"]
    is_named = isinstance(traffic.get("mix"), str) and traffic["mix"] in EN_MIXES
    if is_named and len(Traffic(**traffic).vehicles()) == 5 and "verification" not in case:  # the name also sets Q
        traffic["mix"] = [per_cent / 100 for per_cent in EN_MIXES[traffic["mix"]]]


def lorries_by_the_year(case):
    """Give the lorries as a block of yearly numbers."""
    traffic = case["traffic"]
    days, stated = (365, traffic.pop("lorries_per_day")) if "lorries_per_day" in traffic else (1, None)
    stated = stated or traffic["lorries_per_year"]
    if isinstance(stated, str):
        directions = [lane.get("direction", "+x") for lane in traffic.get("lanes", [{}])]
        slow_lanes = len(set(directions)) + 0.1 * (len(directions) - len(set(directions)))
        rows = list(zip(GUIDELINE_YEARS, GUIDELINE_VOLUMES[stated.removeprefix("guideline-")], strict=True))[1:]
        stated = {"table": [[year, slow_lanes * lorries] for year, lorries in rows], "stepped": True}
    block = dict(stated) if isinstance(stated, dict) else {"at_opening": stated}
    if "at_opening" in block:
        block["at_opening"] *= days
    if "in_year" in block:
        block["in_year"] = [block["in_year"][0], days * block["in_year"][1]]
    if "table" in block:
        block["table"] = [[year, days * lorries] for year, lorries in block["table"]]
    traffic["lorries_per_year"] = block


def table_with_an_earlier_row(case):
    """A table is level before its first row."""
    block = case["traffic"].get("lorries_per_year") or case["traffic"]["lorries_per_day"]
    if isinstance(block, dict) and "table" in block:
        block["table"].insert(0, [block["table"][0][0] - 3, block["table"][0][1]])


def factors_by_lane(case):
    traffic = case["traffic"]
    factor = traffic.pop("transverse_factor", 1.0)
    for lane in traffic.setdefault("lanes", [{"share": 1.0}]):
        own = lane.get("transverse_factor", factor)
        lane["transverse_factor"] = dict(own) if isinstance(own, dict) else {"sagging": own, "hogging": own}


def losses_scaled_by_joint(case):
    scale = case["prestress_loss"].pop("scale", 1.0)
    for joint in case["joints"].values():
        joint["loss_factor"] = scale * joint.get("loss_factor", 1.0)


def in_the_other_order(case):
    """Joints, concretes and variables have names, so their order says nothing."""
    for block, key in ((case, "joints"), (case, "concretes"), (case.get("uncertainty", {}), "variables")):
        if key in block:
            block[key] = dict(reversed(block[key].items()))


def prestrains_for_forces(case):
    bridge = Draft(case).bridge
    for name, joint in case["joints"].items():
        for keys, layer in zip(joint["tendons"], bridge.joints[name].tendons, strict=True):
            keys.pop("force_kn", None)
            keys.pop("stress_mpa", None)
            keys["prestrain"] = layer.prestrain


def stresses_for_forces(case):
    for _, layer in _layers(case, ["tendons"]):
        if "force_kn" in layer:
            area_mm2 = layer.get("area_mm2") or math.pi / 4 * layer["diameter_mm"] ** 2
            layer["stress_mpa"] = 1000 * layer.pop("force_kn") / area_mm2


def girders_results_as_own(case):
    """Give each joint the girder's line in each phase, and its moment per kelvin where that does not age."""
    if "girder" not in case or "verification" in case:  # λ1 follows an own line's length
        return
    if "joint_position" in case.get("uncertainty", {}).get("variables", ()):  # an own line cannot be moved
        return
    answer = Draft(case)
    for name, joint in case["joints"].items():
        if has_own_statics(joint):
            continue
        for phase in reversed([None, *case["phases"]]):
            statics = answer.joint(name, phase["from_year"] if phase else OPENED).statics
            keys = phase.setdefault("joints", {}).setdefault(name, {}) if phase else joint
            line = statics.influence_line
            keys["influence_line"] = np.c_[line.position_m, line.ordinate_m].tolist()
            if not answer.bridge.is_aged() and not any("external_prestress" in each for each in case["phases"]):
                keys["moment_per_kelvin_knm"] = float(statics.mean.per_kelvin_knm[0])


def gradients_by_a_first_phase(case):
    """A phase that changes nothing, and the same gradients in another order."""
    case["phases"].insert(0, {"from_year": OPENED + 10, "gradient_factor": 1.0})
    case["temperature"]["gradients"].reverse()
    if case.get("girder", {}).get("stiffness") == "aged" and "support_stiffness_kn_m" in case["girder"]:
        del case["phases"][0]  # springs meet the stiffness at the end of each phase


WITH_EVIDENCE = (
    *(concretes_by_value, steel_by_value, steels_curve_repeated, sections_as_parts, girders_section_repeated),
    *(depths_for_heights, areas_for_diameters, moments_summed, last_layer_halved, own_vehicles, mix_by_shares),
    *(lorries_by_the_year, table_with_an_earlier_row, factors_by_lane, losses_scaled_by_joint, in_the_other_order),
    *(gradients_by_a_first_phase, curves_as_tables),
)
# These state another thing, which a measurement then leaves as it is: by law 2, a force stays when the area changes.
WITHOUT_EVIDENCE = (stresses_for_forces, prestrains_for_forces, girders_results_as_own)
