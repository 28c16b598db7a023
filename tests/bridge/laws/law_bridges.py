"""Small invented bridges, in any of the ways in which a case may state them.

A new key joins the function of its block. Each choice comes from `Dice`, and its first outcome is the plainest, so
that Hypothesis can shrink a failing bridge.
"""

import math

import numpy as np
import shapely
from law_answers import Csv

from spanlife.bridge.structure._section_keys import JointSection

OPENED, ASSESSED = 1965, 2025
SHAPES = ("slab", "t_beams", "box")
_STEPS = 20


class Dice:
    """Choices, all made from a source of whole numbers between 0 and a given greatest."""

    def __init__(self, up_to):
        self.up_to = up_to

    def one_of(self, *options):
        return options[self.up_to(len(options) - 1)]

    def chance(self, share=0.3):
        return self.up_to(_STEPS - 1) >= (1.0 - share) * _STEPS - 1e-9

    def number(self, low, high):
        return float(f"{low + (high - low) * self.up_to(_STEPS) / _STEPS:.5g}")

    def some_of(self, options, share=0.3):
        return [option for option in options if self.chance(share)]

    def some_keys(self, share=0.3, **keys):
        """Choose some of these keys. A tuple is a range of numbers."""
        chosen = {name: keys[name] for name in self.some_of(keys, share)}
        return {name: self.number(*value) if isinstance(value, tuple) else value for name, value in chosen.items()}


def bridge(dice, least_joints=1):
    """Return a case with no scatter, no measurements and no code check."""
    case = {"format": 1, "opened": OPENED, "assessed": ASSESSED, "horizon_years": dice.one_of(70, 90)}
    case["temperature"] = {"gradients": [[dice.number(-6, -3), 0.3], [1.0, 0.5], [dice.number(10, 5), 0.2]]}
    case["concretes"] = {name: _concrete(dice) for name in dice.one_of(["one"], ["one", "two"], ["two", "one"])}
    case["section"] = _section(dice, case, dice.number(1.0, 1.4)) | dice.some_keys(surfacing_m=(0.0, 0.12))
    case["girder"] = _girder(dice)
    case["prestressing_steel"] = _steel(dice)
    case["prestress_loss"] = _loss(dice)
    case["joints"] = {name: _joint(dice, case) for name in "AB"[: dice.one_of(least_joints, least_joints, 2)]}
    case["traffic"] = _traffic(dice)
    case["phases"] = [_phase(dice, case, year) for year in dice.some_of([1980, 2005], 0.25)]
    if dice.chance():
        case["site"] = {"latitude_deg": 51, "longitude_deg": dice.number(7, 22), "axis_azimuth_deg": 60}
        case["site"] |= dice.some_keys(elevation_m=100, clearance_m=8, ground="water")
    needs_no_girder = all(has_own_statics(joint) for joint in case["joints"].values())
    if needs_no_girder and not any("props" in phase for phase in case["phases"]) and dice.chance(0.5):
        del case["girder"]
        for joint in dice.some_of(case["joints"].values(), 0.5):
            del joint["position_m"]
    return case


def has_own_statics(joint):
    return "influence_line" in joint and "moment_per_kelvin_knm" in joint


def _concrete(dice):
    if dice.chance(0.2):
        return dice.one_of("B450", "C35/45")
    strength = dice.one_of({"mean_strength_mpa": dice.number(38, 55)}, {"grade": "B600"})
    return strength | dice.some_keys(hardening_s=(0.2, 0.38), modulus_mpa=(30_000, 38_000), modulus_factor=(0.8, 1.2))


def _section(dice, case, height_m):
    kind, width_m = dice.one_of(*SHAPES, "parts"), dice.one_of(8.0, 10.0)
    shape = {"concrete": "one", "height_m": height_m, "deck_width_m": width_m}
    if kind == "slab":
        return {"slab": shape | dice.one_of({"edge_thickness_m": 0.25, "soffit_width_m": 3.0}, {"deck_width_m": 5.0})}
    shape |= {"deck_thickness_m": 0.3, "web_thickness_m": 0.7} | dice.some_keys(edge_thickness_m=0.2)
    if kind == "t_beams":
        return {"t_beams": shape | {"web_spacing_m": 3.0} | dice.some_keys(webs=3)}
    if kind == "box":
        return {"box": shape | {"box_width_m": 5.0, "bottom_thickness_m": 0.2} | dice.some_keys(cells=2)}
    deck = {"concrete": dice.one_of(*case["concretes"]), "outline_m": _rectangle(width_m, 0.0, 0.3)}
    stem = {"concrete": "one", "outline_m": _rectangle(3.0, 0.3, height_m)}
    return {"parts": {"deck": deck, "stem": stem | dice.some_keys(holes_m=[_rectangle(1.6, 0.5, height_m - 0.3)])}}


def _rectangle(width_m, top_m, bottom_m):
    return [[-width_m / 2, top_m], [width_m / 2, top_m], [width_m / 2, bottom_m], [-width_m / 2, bottom_m]]


def section_of(keys):
    return JointSection(**{name: value for name, value in keys.items() if name != "surfacing_m"})


def _properties(keys):
    """Return height, area, depth of the centroid and second moment, from thin slices."""
    whole = shapely.union_all([part.shape() for part in section_of(keys).parts.values()])
    edges_m = np.linspace(0.0, whole.bounds[3], 21)
    areas_m2 = shapely.area(shapely.intersection(whole, shapely.box(-50, edges_m[:-1], 50, edges_m[1:])))
    depths_m = (edges_m[1:] + edges_m[:-1]) / 2
    centroid_m = float(np.average(depths_m, weights=areas_m2))
    return whole.bounds[3], whole.area, centroid_m, float(areas_m2 @ (depths_m - centroid_m) ** 2)


def _girder(dice):
    spans_m = dice.one_of([24.0, 24.0], [22.0, 30.0, 20.0], [22.0, 28.0], [26.0])
    girder = {"spans_m": spans_m} | dice.some_keys(0.5, stiffness="aged")
    if dice.chance(0.2):
        girder["stiffness_factors"] = [dice.number(0.8, 1.25) for _ in spans_m]
    if dice.chance(0.2):
        girder["support_stiffness_kn_m"] = [None, *(dice.one_of(2e6, 5e5) for _ in spans_m)]
    return girder


def _curve(dice):
    values = {"knee_range_mpa": dice.one_of(120, 80), "k1": dice.one_of(3, 4), "k2": dice.one_of(7, 5)}
    named = {"name": dice.one_of("coupler-mean", "coupler-din-en1992-2")}
    return dice.one_of(values, named) | dice.some_keys(0.2, knee_cycles=2e6)


def _steel(dice):
    values = {"modulus_mpa": dice.number(195_000, 205_000), "proof_strength_mpa": 1420}
    steel = dice.one_of(values | dice.some_keys(tensile_strength_mpa=1650), {"grade": "St 150/170"})
    rule = dice.one_of("elementary", "haibach", "original", "consistent")
    return steel | {"sn_curve": _curve(dice) | dice.some_keys(0.2, miner=rule, miner_limit=(0.5, 1.5))}


def _loss(dice):
    kind, scale = dice.one_of("table", "en1992", "b3"), dice.some_keys(scale=(0.8, 1.2))
    if kind == "table":
        return {"table": [[0, dice.one_of(0.0, 0.03)], [5, 0.11], [50, dice.number(0.14, 0.2)]]} | scale
    loss = {"model": kind} | scale
    loss |= dice.some_keys(0.2, relative_humidity=(0.7, 0.85), stressed_at_days=(10, 25), drying_from_days=(3, 9))
    loss |= dice.some_keys(0.2, notional_size_m=(0.4, 0.8), relaxation_1000h=(0.0, 0.05), relaxation_class=2)
    loss |= dice.some_keys(0.2, cement_class="N")
    if kind == "b3":
        loss |= {"cement_kg_m3": 320, "water_cement_ratio": 0.5, "aggregate_cement_ratio": 6}
    return loss | dice.some_keys(
        0.15, curing_factor=1.2, creep_factor=(0.8, 1.2), shrinkage_factor=(0.8, 1.2), half_time_factor=(0.7, 1.4)
    )


def _joint(dice, case):
    """Load the joint near to decompression. Many joints then open under lorries on warm or cool days."""
    spans_m = case["girder"]["spans_m"]
    sign = dice.one_of(1, -1) if len(spans_m) > 1 else 1
    near_support_m = spans_m[0] + dice.number(0.5, 2.0)
    joint = {"position_m": round(spans_m[0] * dice.number(0.4, 0.75), 3) if sign > 0 else near_support_m}
    if dice.chance(0.2):
        joint["section"] = _section(dice, case, dice.number(1.1, 1.6))
    height_m, area_m2, centroid_m, inertia_m4 = _properties(joint.get("section", case["section"]))
    from_edge = [0.14, 0.36, 0.6][: dice.one_of(1, 2, 3)]
    depths_m = [round(height_m * (1.0 - share if sign > 0 else share), 3) for share in from_edge]
    force_kn = 1e3 * dice.number(2.5, 4.0) * area_m2
    area_mm2 = dice.one_of(1120, 960, 1500)
    joint["tendons"] = [
        _tendons(dice, case, height_m, depth_m, dice.one_of(area_mm2, area_mm2, 700), force_kn / len(depths_m))
        for depth_m in depths_m
    ]
    if dice.chance():
        bars = {"count": 20} | dice.one_of({"area_mm2": 201}, {"diameter_mm": 14})
        joint["rebar"] = [bars | _level(dice, height_m, height_m - 0.06 if sign > 0 else 0.06)]
    joint |= dice.some_keys(0.2, local_loss=(0.02, 0.08), loss_factor=(0.8, 1.2), normal_force_kn=(-500, 300))
    kern_m = inertia_m4 / area_m2 / (height_m - centroid_m if sign > 0 else centroid_m)
    tendons_m = float(np.mean(depths_m))
    lever_m = tendons_m - centroid_m + sign * kern_m
    if sign < 0:  # a crack must pass the wide deck before the ranges grow
        lever_m += dice.one_of(0.7, 0.0) * (0.9 * (tendons_m - height_m) - lever_m)
    lasting_knm = dice.number(0.92, 0.7) * force_kn * lever_m
    secondary_knm = dice.one_of(0.0, 0.15, 0.25) * abs(lasting_knm)
    joint["permanent_moment_knm"] = _moments(dice, lasting_knm - 0.8 * secondary_knm)
    if secondary_knm:
        joint["secondary_moment_knm"] = _moments(dice, secondary_knm)
    return joint | (_own_statics(dice, case, joint, dice.one_of(1.0, 0.5)) if dice.chance(0.4) else {})


def _own_statics(dice, case, joint, share=1.0):
    height_m, _, _, inertia_m4 = _properties(case["section"])
    spans_m, at_m, peak_m = case["girder"]["spans_m"], joint["position_m"], dice.number(2.5, 4.0)
    if at_m < spans_m[0]:
        rows = [[0.0, 0.0], [at_m, peak_m], [spans_m[0], 0.0], [spans_m[0] + 10.0, -0.8], [spans_m[0] + 24.0, 0.0]]
    else:
        rows = [[0.0, 0.0], [14.0, -0.7 * peak_m], [spans_m[0], 0.0], [at_m + 9.0, -0.6 * peak_m], [sum(spans_m), 0.0]]
    positions_m, ordinates_m = np.transpose(rows)
    line = Csv.of(position_m=positions_m, ordinate_m=ordinates_m) if dice.chance(0.05) else rows
    per_kelvin_knm = round(dice.number(250, 400) * inertia_m4 / height_m)
    return dice.some_keys(share, influence_line=line, moment_per_kelvin_knm=per_kelvin_knm)


def _moments(dice, moment_knm):
    whole_knm = round(moment_knm)
    return dice.one_of(whole_knm, whole_knm, {"first": whole_knm + 300, "second": -300})


def _level(dice, height_m, depth_m):
    return dice.one_of({"depth_m": depth_m}, {"height_m": height_m - depth_m})


def _tendons(dice, case, height_m, depth_m, area_mm2, force_kn):
    stress_mpa = dice.one_of(850, 900, 780)
    layer = _level(dice, height_m, depth_m) | {"count": round(1e3 * force_kn / (stress_mpa * area_mm2), 1)}
    layer |= dice.one_of({"area_mm2": area_mm2}, {"diameter_mm": math.sqrt(4 * area_mm2 / math.pi)})
    layer |= dice.one_of(
        {"prestrain": round(1.02 * stress_mpa / 200_000, 6)},
        {"force_kn": stress_mpa * area_mm2 / 1000},
        {"stress_mpa": stress_mpa},
    )
    of_steel = {key: value for key, value in case["prestressing_steel"]["sn_curve"].items() if "miner" not in key}
    own_curve = dice.one_of(of_steel, _curve(dice), "steel-duct")
    return layer | dice.some_keys(0.2, sn_curve=own_curve, coupled=dice.one_of(0.0, 0.5), duct="plastic")


def _transverse_factor(dice):
    return dice.one_of(dice.number(0.9, 1.3), {"sagging": dice.number(0.9, 1.3), "hogging": dice.number(0.9, 1.3)})


def _traffic(dice):
    own = [
        {"axle_loads_kn": [140, 230], "axle_gaps_m": [4.5]},
        {"name": "Long", "axle_loads_kn": [90, 200, 170], "axle_gaps_m": [3, 1.5]},
    ]
    traffic = dice.one_of(
        {"model": own, "mix": dice.one_of([0.6, 0.4], {1965: [0.8, 0.2], 1990: [0.3, 0.7]}, [1.0, 0.0])},
        {"model": "flm3"} | dice.some_keys(second_vehicle=True, mix="long-distance"),
        {"mix": dice.one_of("medium-distance", "guideline-local", [0.2, 0.1, 0.4, 0.2, 0.1])},
    )
    traffic |= dice.some_keys(transverse_factor=_transverse_factor(dice))
    traffic |= dice.some_keys(0.15, weight_limit_kn=dice.one_of(400, 600))
    if dice.chance(0.4):
        traffic["lanes"] = [
            {"share": share} | dice.some_keys(direction="-x", speed_km_h=60, transverse_factor=_transverse_factor(dice))
            for share in dice.one_of([0.7, 0.3], [0.45, 0.55], [1.0])
        ]
    return traffic | _lorries(dice)


def _lorries(dice):
    key, lorries = dice.one_of(("lorries_per_year", 365_000), ("lorries_per_day", 1000))
    table = [[1975, 0.5 * lorries], [1990, 0.8 * lorries], [2005, lorries]][dice.up_to(2) :]
    level = dice.one_of({"at_opening": lorries}, {"in_year": [2000, lorries]}, {"table": table}, {"table": table})
    growths = [{}, {"growth_rate": dice.number(0.005, 0.015)}]
    if key == "lorries_per_year":
        growths.append({"growth_per_year": dice.number(2000, 6000)})
    block = level | dice.one_of(*growths) | dice.some_keys(stepped=True)
    return dice.one_of(
        {key: lorries}, {key: block}, {key: block}, {key: block}, {"lorries_per_year": "guideline-local"}
    )


def _phase(dice, case, year):
    phase = {"from_year": year} | dice.some_keys(0.1, name="Measure")
    phase |= dice.some_keys(0.2, weight_limit_kn=dice.one_of(300, 34.3, 700), gradient_factor=(0.5, 1.2))
    phase |= dice.some_keys(0.2, gradient_shift_k=(-1, 1.5), external_prestress={"force_kn": 600, "depth_m": 0.8})
    if len(case["traffic"].get("lanes", ())) > 1:
        phase |= dice.some_keys(closed_lanes=dice.one_of([1], [2], []))
    if dice.chance(0.25):
        prop = {"position_m": 8.0 + (year - 1980) / 5, "stiffness_kn_m": dice.number(4e4, 2e5)}
        phase["props"] = [prop | dice.some_keys(0.5, force_kn=(20, 100))]
    for name, joint in case["joints"].items():
        change = dice.some_keys(0.15, added_moment_knm=(-150, 150))
        if "props" in phase or dice.chance(0.15):
            own = _own_statics(dice, case, joint)
            change |= {key: own[key] for key in own if key in joint or dice.chance(0.15)}
        if change:
            phase.setdefault("joints", {})[name] = change
    return phase if set(phase) - {"from_year", "name"} else phase | {"gradient_factor": 0.9}


def verification(dice, case):
    """The site's gradients come only with weather, since they need the whole workflow."""

    def lambdas():
        return dice.some_keys(0.5, tendon=(1.1, 1.6), uncoupled=(1.0, 1.4), rebar=(1.0, 1.3))

    def curve():
        values = {"knee_range_mpa": 90, "knee_cycles": 2e6, "k1": 4, "k2": 6}
        return dice.one_of(values, {"name": "steel-duct"})

    given = {"code": dice.one_of("en1992-2", "din-en1992-2")}
    given |= dice.some_keys(0.2, girder_type="beam", lambda_1=lambdas(), tendon_curve=curve(), rebar_curve=curve())
    given |= dice.some_keys(0.2, prestress_factor=(0.8, 0.95), secondary_factors=[0.9, 1.1], bond_ratio=(0.3, 0.6))
    given |= dice.some_keys(0.15, steel_factor=1.2, load_factor=1.1, axle_factor=1.5, surface_factor=1.3)
    given |= dice.some_keys(0.15, traffic_factor=0.9, surfacing_factor=0.9, frequent_factor=0.5)
    given |= dice.some_keys(gradient_heat_k=10, gradient_cool_k=-5)
    if "weather" in case["temperature"]:
        given |= dice.some_keys(gradients="site")
    for name, joint in case["joints"].items():
        own = dice.some_keys(0.2, lambda_1=lambdas(), at_support=dice.chance(0.5), tendon_curves={1: curve()})
        if "girder" not in case or "position_m" not in joint:  # the check then has no span to go by
            own |= {"lambda_1": {"tendon": 1.4, "uncoupled": 1.2, "rebar": 1.1}, "at_support": False}
        if own:
            given.setdefault("joints", {})[name] = own
    return given
