"""The cases in which `test_keys.py` changes each key.

To cover a new key, give it in a case below whose patterns take it in. A key with a default needs nothing, if its
block is there. Numbers, flags, choices and lists are changed by rule; anything else needs an entry in `CHANGES`.
"""

from dataclasses import dataclass

from support import shipped

# Keys that can change no number, in any case.
EXEMPT = {
    "*:format": "it has one valid value",
    "*:study": "it chooses the model whose keys are walked",
    "*:title": "a label",
    "*:extends": "it is resolved before a case is validated",
    "*:sweep": "it is resolved before a case is validated",
    "fatigue:monitoring.synthetic.lorries_per_year.[gist]*": "the same block is walked under traffic",
    "fatigue:phases.name": "a label",
    "fatigue:traffic.model.name": "a label",
    "fatigue:monitoring.load_test.vehicle.name": "a label",
}

# The words by which a stage's note speaks of a key that only notes depend on.
SPOKEN_AS = {"proof_strength_mpa": "proof strength", "is_substitute": "substitute"}
SPOKEN_AS |= dict.fromkeys(("grade", "name"), "stands for")  # where the values beside it overrule all of it

# By the end of a key's name: the value that it is changed to, or a function of its present value.
CHANGES = {
    "concrete": lambda name: "C35" if name == "C45" else "C45",
    "concretes.grade": "B300",
    "prestressing_steel.grade": "St 160/180",
    **dict.fromkeys(
        (f"{key}.name" for key in ("sn_curve", "tendon_curve", "rebar_curve", "tendon_curves")), "plastic-duct"
    ),
    "sn_curve.table": lambda rows: rows and [[0.9 * range_mpa, cycles] for range_mpa, cycles in rows],
    "lorries_per_day.in_year": [1990, 1200],
    "lorries_per_day.growth_per_year": 10,
    "outline_m": lambda corners: [[1.05 * y, z] for y, z in corners],
    "joints.section": lambda _: {
        "parts": {"box": BOX, "deck": BRIDGE["section"]["parts"]["deck"] | {"concrete": "C35"}}
    },
    "temperature.gradients": [[0, 0.6], [6, 0.4]],
    "mesh_size_m": 0.1,
    "loaded_at_days": 25,
    "traffic.model": lambda model: "flm4" if model == "flm3" else "flm3",
    "traffic.mix": lambda mix: {1968: [0.5, 0.5], 1990: [0.1, 0.9]} if isinstance(mix, dict) else "local",
    "lorries_per_year.in_year": [1990, 450_000],
    "weight_limit_kn": lambda kn: 0.9 * (kn or 300),
    "closed_lanes": [1],
    "history.hourly": [1] * 12 + [3] * 12,
    "history.days": lambda days: days + 7,
    "correlations": lambda rows: [[*rows[0][:2], 0.6]] if rows else None,
    "exclusive": [["a", "c"]],
    "campaigns.variables": lambda given: ["prestrain"] if isinstance(given, list) else None,
    "budget": 1.5,
    "ten_minute_cov": 0.1,
    "idle_below": 0.2,
    "sensitivity.samples": 256,
    "readings.joint": "B",
    "channels.joint": "B",
    "steel_tests.layers": {"A": [2]},
    "fatigue_tests.layers": {"A": [2]},
    "survey.joints.layer": 2,
    "survey.joints.width_m": lambda given: {"box": [3.1, 3.12, 3.15]},
    "holds_for": "all-joints",
    "sensors.channels": {"deck": "T2"},
    "combine": "replace",
    "campaigns.kind": "load-test",
    "sensors.calibrate": ["wind_factor"],
    "calibrate_until": "2001-06-06",
    "load_test.year": 1975,
    "load_test.fit": ["stiffness-by-span"],
    "gate_mpa": 5,
    "long_gaps": lambda given: "refuse" if given else "leave-out",
    "limit_state": "r - 1.1 * s",
    "max_calls": lambda calls: 2 * calls,
    "target_cov": lambda cov: cov / 3,
    "between": lambda ends: ["ground" if ends[0] == "a" else "b", ends[1]],
    "responses.mass": "b",
    "responses.point": "b",
    "structure.points": {"a": 2, "b": 1},
    "modes_up_to_rad_s": 3,
    "strong_phase_s": [1, 3],
    "responses.element": "tie",
    "responses.series_spring": "tie",
    "importance.lines": 2,
    "elements.kind": lambda kind: {"hysteretic": "friction", "friction": "hysteretic"}.get(kind),
    "rules": {"own": {"kind": "turkstra"}},
    **{
        f"aerodynamics.{name}": lambda rows: [[deg, 1.1 * c] for deg, c in rows or [[0, 0], [20, 1], [40, 2]]]
        for name in ("roll", "side", "lift", "pitch", "yaw")
    },
    "target_per_passage": 1e-9,
    "wind_angles_deg": [10],
    "scenarios": lambda given: ["tunnel-exit" if given == ["embankment"] else "embankment"],
    "methods": lambda given: [given[0], "subset"] if len(given) == 1 else None,
    "estimators": ["line"],
    # The options of a file.
    "file": lambda name: f"other-{name}",
    "decimal": ",",
    "date_order": "day-first",
    "time_zone": "+03:00",
    "stamps_at": "start",
    "sheet": "second",
    "member": "second",
    "columns": {"misspelt": "x"},
    "units": {"misspelt": "mm"},
    "start": "2019-06-03T14:30+02:00",
    "rate_hz": 0.5,
}


@dataclass(frozen=True)
class Context:
    """A case, and the keys to change in it: patterns over their dotted names, of which `-` leaves some out."""

    case: dict
    keys: str = "*"
    until: str | None = None  # the last step to run


def merged(base, changes):
    """Blocks merge key by key, and None removes a key."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return {key: merged(base.get(key), value) for key, value in (base | changes).items() if value is not None}


def bridge(*changes, **more):
    case = BRIDGE
    for change in (*changes, more):
        case = merged(case, change)
    return case


def normal(**keys):
    return {"distribution": "normal", **keys}


def file(name, **options):
    return {"file": name, **options}


TENDON = {"depth_m": 1.65, "count": 6, "area_mm2": 1120, "prestrain": 0.0044}
JOINT = {
    "position_m": 37.6,
    "permanent_moment_knm": 6000,
    "secondary_moment_knm": 1000,
    "tendons": [TENDON, TENDON | {"depth_m": 1.0, "count": 2}],
    "rebar": [{"depth_m": 1.84, "count": 24, "area_mm2": 113}],
}
BOX = {
    "concrete": "C35",
    "outline_m": [[-1.5, 0.3], [1.5, 0.3], [1.5, 1.9], [-1.5, 1.9]],
    "holes_m": [[[-1.1, 0.5], [1.1, 0.5], [1.1, 1.6], [-1.1, 1.6]]],
}
BRIDGE = {
    "format": 1,
    "opened": 1968,
    "assessed": 2026,
    "horizon_years": 60,
    "temperature": {"gradients": [[0, 0.7], [6, 0.3]]},
    "concretes": {"C35": {"mean_strength_mpa": 43}, "C45": {"mean_strength_mpa": 53, "modulus_mpa": 39_000}},
    "section": {
        "parts": {"box": BOX, "deck": {"concrete": "C45", "outline_m": [[-2, 0], [2, 0], [2, 0.3], [-2, 0.3]]}}
    },
    "girder": {"spans_m": [30, 38, 28]},
    "prestressing_steel": {
        "modulus_mpa": 195_000,
        "proof_strength_mpa": 1420,
        "sn_curve": {"knee_range_mpa": 80, "k1": 3, "k2": 5},
    },
    "prestress_loss": {"table": [[0, 0], [10, 0.15], [50, 0.19]]},
    "joints": {"A": JOINT},
    "traffic": {"mix": "medium-distance", "lorries_per_year": {"at_opening": 300_000, "growth_per_year": 6000}},
}
SITE = {"latitude_deg": 51.2, "longitude_deg": 7.5, "axis_azimuth_deg": 60}
LINE = [[0, 0], [15, -1.5], [30, 0], [37.6, 4.5], [68, 0], [96, 0]]
LINE_OPTIONS = {"columns": {"ordinate_m": "M"}, "units": {"position_m": "m", "M": "m"}, "invalid": [-999]}
OWN_LINE = {"girder": None, "joints": {"A": {"position_m": None, "influence_line": LINE, "moment_per_kelvin_knm": 300}}}
TWO_JOINTS = {"joints": {"B": JOINT | {"position_m": 73.6, "permanent_moment_knm": 5500}}}
LORRY = {"axle_loads_kn": [70, 130], "axle_gaps_m": [4.5]}
LANES = [{"share": 0.7}, {"share": 0.3, "direction": "-x", "transverse_factor": {"sagging": 0.8, "hogging": 0.7}}]
PROP = {"position_m": 45, "stiffness_kn_m": 40_000, "force_kn": 100}
RECIPE = {"cement_kg_m3": 290, "water_cement_ratio": 0.5, "aggregate_cement_ratio": 6}
B3 = {"prestress_loss": {"table": None, "model": "b3", **RECIPE}}
FEW_LORRIES = {"traffic": {"lorries_per_year": 40_000}}
CLOCK = {"time_zone": "+01:00"}
WEATHER = {"files": [file("weather.csv", **CLOCK)]}
FLAWED = {
    "files": [file("flawed.csv", **CLOCK)],
    "fallback": {"wind_speed_m_s": 2},
    "long_gaps": "leave-out",
    "sun_check": "warn",
}
REGION = {"dwd_reference_year": 5}
SENSORS = {"files": [file("sensors.csv", **CLOCK)], "channels": {"deck": "T1"}}
GAUGE = {"channels": {"G1": {"joint": "A"}}}
MICROSTRAIN = {"units": {"G1": "um/m"}}
STRAIN = GAUGE | {"files": [file("strain.csv", **CLOCK, **MICROSTRAIN)]}
SPECIMEN = {"notional_size_m": 0.05, "relative_humidity": 0.65}
CORE = {"diameter_mm": 100, "height_mm": 190, "strength_mpa": 55, "modulus_mpa": 38_000}
CORES = {"year": 2013, "cores": [CORE, CORE | {"strength_mpa": 59}, CORE | {"modulus_mpa": 41_000}]}
# Of a file's options, those that are walked once for each reader, not for each place.
OPTIONS = "decimal date_order time_zone stamps_at sheet member invalid columns units start rate_hz"
NO_OPTIONS = " ".join(f"-*.{name}" for name in OPTIONS.split())
VARIABLES = {
    "prestrain": normal(std=1e-4),
    "permanent_moment": normal(std=300),
    "gradient": normal(std=0.3),
    "joint_position": normal(std=0.1),
    "traffic_growth": normal(std=1000),
    "tendon_depth": normal(std=0.01),
} | {
    name: normal(cov=0.03)
    for name in (
        *("tendon_modulus", "tendon_area", "sn_knee_range", "sn_k1", "sn_k2", "hardening_s", "miner_limit"),
        *("concrete_modulus", "concrete_strength.C35", "concrete_strength.C45", "part_width.box", "part_width.deck"),
        *("loss_scale", "traffic_volume", *(f"lorry_weight.{n}" for n in range(1, 6))),
    )
}
PRIORS = {"uncertainty": {"variables": VARIABLES}}


def under(weather, **temperature):
    return {"site": SITE, "temperature": {"gradients": None, "weather": weather, "mesh_size_m": 0.15, **temperature}}


def sensed(**sensors):
    return bridge(under(WEATHER, sensors_m={"deck": [0, 0.05]}), monitoring={"sensors": SENSORS | sensors})


def growth(**keys):
    return bridge({"traffic": {"lorries_per_year": None}}, traffic={"lorries_per_year": keys})


def history(*changes, **keys):
    return bridge(FEW_LORRIES, *changes, traffic={"history": {"days": 7, **keys}})


def measured(*changes, **monitoring):
    return bridge(*changes, monitoring=monitoring)


def sampled(names, *changes):
    return bridge(*changes, uncertainty={"samples": 16, "variables": {name: VARIABLES[name] for name in names}})


def _structure():
    yield "gradients and a loss table", Context(bridge(), "* -monitoring -uncertainty -*.share")
    yield "own influence line", Context(bridge(OWN_LINE), "girder joints.A.*_m joints.A.*line joints.A.*kelvin*")
    yield "own line beside a girder", Context(bridge(joints={"A": {"influence_line": LINE}}), "girder* joints.A.pos*")
    springs = {"stiffness_factors": [1, 1.1, 1.2], "support_stiffness_kn_m": [None, 1e6, 1e6, 1e5]}
    yield "springs", Context(bridge(girder=springs), "girder*")
    one_span = {"spans_m": [50], "stiffness_factors": [1.2], "support_stiffness_kn_m": [1e6, 1e5]}
    yield "one span", Context(bridge(girder=one_span, joints={"A": {"permanent_moment_knm": 3000}}), "girder*")
    yield "an aged girder", Context(bridge(girder={"stiffness": "aged"}), "girder.stiffness *hardening_s")
    yield "own moment per kelvin", Context(bridge(joints={"A": {"moment_per_kelvin_knm": 300}}), "*.stiffness")
    spare = {"section": {"parts": {"deck": {"concrete": "C35"}}}}
    yield "a spare concrete", Context(bridge(spare), "concretes.C45*")
    yield (
        "haibach",
        Context(bridge(prestressing_steel={"sn_curve": {"miner": "haibach", "k2": None}}), "*steel.sn_curve*"),
    )
    steel, loss = {"tensile_strength_mpa": 1600}, {"relaxation_class": 2, "notional_size_m": 0.4}
    yield "b3", Context(bridge(B3, prestressing_steel=steel, prestress_loss=loss), "*loss* *tensile*")
    en1992 = {"prestress_loss": {"table": None, "model": "en1992"}}
    yield "en1992", Context(bridge(en1992), "*loss* *tensile* -*.model")
    yield "no relaxation", Context(bridge(en1992, prestress_loss={"relaxation_1000h": 0}), "*_class *tensile*")

    phase = {
        "from_year": 1990,
        "props": [PROP],
        "external_prestress": {"force_kn": 500, "depth_m": 1.5},
        "weight_limit_kn": 400,
        "closed_lanes": [2],
        "gradient_factor": 1.1,
        "gradient_shift_k": 0.5,
    }
    yield "a phase", Context(bridge(phases=[phase], traffic={"lanes": LANES}), "phases* -*.joints")
    changed = {"A": {"influence_line": [[x, 0.9 * m] for x, m in LINE], "moment_per_kelvin_knm": 250}}
    own = phase | {"props": [], "joints": merged(changed, {"A": {"added_moment_knm": 200}})}
    yield "a phase with own lines", Context(bridge(OWN_LINE, phases=[own], traffic={"lanes": LANES}), "phases*")
    jacked = bridge(joints=OWN_LINE["joints"], phases=[{"from_year": 1990, "props": [PROP], "joints": changed}])
    yield "a prop at a joint with no position", Context(jacked, "*.force_kn")


def _drawing_terms():
    deck = {"concrete": "C35", "height_m": 1.9, "deck_width_m": 6, "edge_thickness_m": 0.2}
    webbed = deck | {"deck_thickness_m": 0.3, "web_thickness_m": 0.4}
    shapes = {
        "box": webbed | {"box_width_m": 3, "bottom_thickness_m": 0.2},
        "t_beams": webbed | {"web_spacing_m": 2},
        "slab": deck | {"soffit_width_m": 1},
    }
    for name, shape in shapes.items():
        yield name, Context(bridge(section={"parts": None, name: shape}), f"section.{name}*", "damage")
        own = bridge(joints={"A": {"section": {name: shape}}})
        yield f"a joint's {name}", Context(own, f"joints.A.section.{name}*", "damage")
    yield "a joint's parts", Context(bridge(joints={"A": {"section": BRIDGE["section"]}}), "joints.A.*parts*", "damage")
    curve = {"knee_range_mpa": 60, "k1": 3, "k2": 5}
    tendons = [
        {"height_m": 0.25, "count": 6, "diameter_mm": 38, "force_kn": 950, "sn_curve": curve},
        {"height_m": 0.9, "count": 2, "area_mm2": 1120, "stress_mpa": 850, "sn_curve": {"name": "steel-duct"}},
    ]
    drawn = bridge(joints={"A": {"tendons": tendons, "rebar": [{"height_m": 0.06, "count": 24, "diameter_mm": 12}]}})
    keys = "*.height_m *.diameter_mm *s[[]1].force_kn *s[[]2].stress_mpa *s[[]1].sn_curve.k* *s[[]2].sn_curve.name"
    yield "layers as drawn", Context(drawn, keys, "damage")
    by_name = {"name": "coupler-mean", "knee_range_mpa": None, "k1": None, "k2": None}
    steel = {"grade": "St 150/170", "modulus_mpa": None, "proof_strength_mpa": None, "sn_curve": by_name}
    named = bridge(concretes={"C35": {"grade": "B450", "mean_strength_mpa": None}}, prestressing_steel=steel)
    yield "names", Context(named, "*.C35.grade *steel.grade *steel.sn_curve.name", "damage")
    table = {"table": [[160, 1e5], [80, 1e6], [40, 3e7], [20, 1e10]]}
    tabulated = bridge(
        prestressing_steel={"sn_curve": by_name | {"name": None} | table},
        joints={"A": {"tendons": [tendons[0] | {"sn_curve": table}, tendons[1] | {"sn_curve": None}]}},
    )
    yield "tabulated curves", Context(tabulated, "*sn_curve.table", "damage")
    for name, daily in {
        "a number": 900,
        "from the opening": {"at_opening": 800, "growth_rate": 0.01},
        "from a year": {"in_year": [2000, 1000], "growth_rate": 0.01},
        "a table": {"table": [[1970, 300], [2020, 1400]]},
    }.items():
        case = bridge(traffic={"lorries_per_year": None, "lorries_per_day": daily})
        yield f"lorries a day as {name}", Context(case, "*lorries_per_day*", "traffic")


def _verification():
    curve, lambda_1 = {"knee_range_mpa": 70, "k1": 3, "k2": 5}, {"tendon": 1.7, "rebar": 1.2}
    factors = {"prestress_factor": 0.8, "steel_factor": 1.2, "load_factor": 1.1, "surfacing_factor": 0.9}
    factors |= {"frequent_factor": 0.5, "axle_factor": 1.5, "surface_factor": 1.3, "traffic_factor": 0.9}
    curves = {"tendon_curve": curve, "rebar_curve": curve | {"knee_range_mpa": 300}, "bond_ratio": 0.4}
    own = {"A": {"lambda_1": lambda_1, "at_support": False, "tendon_curves": {1: curve}}}
    names = {
        "tendon_curve": {"name": "steel-duct"},
        "rebar_curve": {"name": "steel-duct"},
        "joints": {"A": {"tendon_curves": {1: {"name": "steel-duct"}}}},
    }
    for name, keys, patterns in (
        (
            "given values",
            factors | curves | {"lambda_1": lambda_1},
            "verification.*_factor *_curve.k* *ratio *lambda_1*",
        ),
        ("given gradients", {"gradient_heat_k": 12, "gradient_cool_k": -6}, "*_heat_k *girder_type"),
        ("the code's values", {"girder_type": "box"}, "verification.code *girder_type verification.gradients"),
        ("a joint's own values", {"joints": own}, "verification.joints* verification.lambda_1* -*.name"),
        ("named curves", names, "verification.*name"),
    ):
        case = bridge(verification={"code": "en1992-2", **keys})
        yield f"a code check with {name}", Context(case, patterns, "verification")
    uncoupled = {"joints": {"A": {"tendons": [TENDON | {"coupled": 0}, TENDON | {"depth_m": 1.0, "coupled": 0.5}]}}}
    in_duct = {"lambda_1": {"uncoupled": 1.3}}
    case = bridge(uncoupled, verification={"code": "en1992-2", "secondary_factors": [0.9, 1.1], **in_duct})
    yield "uncoupled tendons", Context(case, "*.coupled *.duct *.uncoupled *.secondary_factors", "verification")
    case = bridge(uncoupled, verification={"code": "en1992-2", "joints": {"A": in_duct}})
    yield "a joint's uncoupled tendons", Context(case, "*.A.lambda_1.uncoupled", "verification")
    hogging = {"joints": {"A": {"permanent_moment_knm": -1500}}}
    case = bridge(hogging, verification={"code": "en1992-2", "gradient_cool_k": -6})
    yield "a code check of a hogging joint", Context(case, "*_cool_k", "verification")
    case = bridge(joints={"A": {"rebar": []}}, verification={"code": "en1992-2"})
    yield "a code check with no rebar", Context(case, "*bond_ratio *lambda_1.rebar", "verification")
    case = bridge(verification={"code": "en1992-2"}, monitoring={"steel_tests": {"modulus_mpa": [2e5, 1.9e5, 2.1e5]}})
    yield "a code check and a ladder", Context(case, "monitoring.ladder*")


def _traffic():
    volume = "*lorries_per_year*"
    yield "growth rate", Context(growth(in_year=[2000, 400_000], growth_rate=0.01), volume)
    yield "table of lorries", Context(growth(table=[[1970, 100_000], [2020, 500_000]]), volume)
    for name, value in (("growth_per_year", 8000), ("growth_rate", 0.01)):
        yield (
            f"{name} after a table",
            Context(growth(table=[[1970, 100_000], [2000, 400_000]], **{name: value}), volume),
        )
    yield "flm3", Context(bridge(traffic={"model": "flm3", "mix": None}), "traffic.mix *second*")
    own = {"model": [LORRY, LORRY | {"axle_loads_kn": [90, 180]}], "mix": {1968: [0.5, 0.5], 1990: [0.3, 0.7]}}
    yield "own lorries", Context(bridge(traffic=own), "traffic.model* traffic.mix *limit_kn")
    signed = {"lanes": LANES, "transverse_factor": {"sagging": 1.1, "hogging": 1.2}}
    yield "lanes", Context(bridge(traffic=signed), "traffic.lanes* traffic.transverse*")
    yield "factors by lane", Context(bridge(traffic={"lanes": [{"share": 1, "transverse_factor": 1}]}), "*transverse*")
    yield "a limit above all lorries", Context(bridge(traffic={"weight_limit_kn": 600}), "*limit_kn")
    modes = [{"share": 0.4, "mean_kn": 150, "std_kn": 20}, {"share": 0.6, "mean_kn": 300}]
    keys = {
        "weekly": [1, 1, 1, 1, 1, 0.5, 0.2],
        "monthly": [1] * 11 + [2],
        "platoons": {"share": 0.2},
        "jams": {"hours_per_year": 2000},
        "dynamic_factor": {"mean": 1.1},
        "weight_modes": {1: modes},
    }
    yield "history", Context(history(**keys), "traffic.history* *speed_km_h")
    yield "history under weather", Context(history(under(WEATHER), utc_offset_h=1), "*utc_offset_h", "counting")
    empty = {"platoons": {"share": 0}, "jams": {"hours_per_year": 0}}
    yield "history with empty blocks", Context(history(**empty), "*.gap_m", "counting")
    yield "weighed lorries", Context(history(records=file("lorries.csv")), "*records* *weight_*", "counting")
    replayed = history(records=file("passages.csv"), replay=True)
    yield "replayed lorries", Context(replayed, "*.replay *.days *least_gap_m", "counting")
    combined = bridge(FEW_LORRIES, under(WEATHER), combination={"days": 28})
    yield "combination", Context(combined, "combination*")


def _weather():
    thermal = under(WEATHER, sensors_m={"deck": [0, 0.05]})
    keys = "site* temperature* *surfacing_m -*long_gaps -*sun_check -*ranges"
    placed = bridge(thermal, site={"clearance_m": 4, "ground": "water"})
    yield "weather", Context(placed, keys, "temperature")
    given = {"ground_albedo": 0.3, "wind_factor": 0.8, "ground_shadow": False}
    yield (
        "given wind",
        Context(merged(placed, {"temperature": given}), "*albedo *wind_factor *clearance_m", "temperature"),
    )
    ranged = bridge(thermal, temperature={"ranges": {"sunshine_factor": [0.9, 1.1]}})
    yield "ranges", Context(ranged, "*ranges", "ensemble")
    for name in ("weather.epw", "dwd.csv", "daily.csv"):
        yield name, Context(bridge(under({"files": [file(name)]})), "*.files*", "weather")
    cloud = under({"files": [file("cloud.csv", **CLOCK)]})
    yield "cloud", Context(bridge(cloud, site={"elevation_m": 300}), "site.elevation_m", "weather")
    for name, weather, keys in (("flawed files", FLAWED, NO_OPTIONS), ("a region", REGION, "-*sun_check")):
        yield name, Context(bridge(under(weather)), f"temperature.weather* {keys}", "weather")
        later = bridge(under(WEATHER), phases=[{"from_year": 2000, "weather": weather}])
        yield f"{name} in a phase", Context(later, f"phases*weather* {keys}", "climates")
        yield f"{name} for sensors", Context(sensed(weather=weather), f"*sensors.weather* {keys}", "sensors")
    for name, options in (("line.csv", {}), ("line.xlsx", {"sheet": "first"}), ("line.zip", {"member": "first"})):
        line = {"joints": {"A": {"influence_line": file(name, **LINE_OPTIONS, **options)}}}
        yield (
            name,
            Context(bridge(OWN_LINE, line), "*influence_line* -*invalid" if options else "*influence_line*", "traffic"),
        )
    changed = {"A": {"influence_line": file("line.csv", **LINE_OPTIONS)}}
    yield "a file in a phase", Context(bridge(phases=[{"from_year": 1990, "joints": changed}]), "*.file", "traffic")


def _scatter():
    scatter = "uncertainty.variables.*"
    yield "all variables", Context(sampled(VARIABLES), f"{scatter}.std {scatter}.cov -*measured*", "lives")
    nothing_to_act_on = {
        "prestressing_steel": {"sn_curve": {"miner": "elementary", "k2": None}},
        "prestress_loss": {"table": [[0, 0]]},
        "section": {"parts": {"deck": {"concrete": "C35"}}},
        "traffic": {"mix": [0.5, 0.5, 0, 0, 0], "lorries_per_year": "guideline-local"},
        "joints": {"A": {"moment_per_kelvin_knm": 0}},
    }
    names = ["prestrain", "sn_k2", "loss_scale", "concrete_strength.C45", "lorry_weight.5", "gradient"]
    idle = sampled([*names, "traffic_growth"], nothing_to_act_on)
    yield "idle variables", Context(idle, f"{scatter}.std {scatter}.cov *loss.scale", "lives")
    full = {
        "samples": 200,
        "variables": {
            "prestrain": normal(std=3e-4, lower=0.0039, upper=0.0049, measured={"std": 1e-4}),
            "miner_limit": {"distribution": "lognormal", "cov": 0.3, "measured": {"cov": 0.1}},
            "sn_k1": normal(std=0.2),
            "tendon_depth": normal(std=0.001),
        },
        "correlations": [["miner_limit", "sn_k1", 0.3]],
        "target_index": 1,
        "yearly_target_index": 2,
        "sensitivity": {"samples": 128},
        "campaigns": {
            "tests": {"cost": 1, "variables": ["miner_limit"]},
            "cut": {"cost": 2, "variables": {"prestrain": {"std": 5e-5}, "miner_limit": {"cov": 0.2}}},
            "tendons": {"cost": 1, "kind": "cut-tendon", "count": 2},
        },
        "budget": 3,
    }
    costs = {"failure_cost": 100, "strengthening_cost": 5, "until": 2027}
    yield "decision", Context(bridge(uncertainty=full | {"decision": costs}), "*.decision.*")
    yield ("sampling", Context(bridge(uncertainty=full), "uncertainty* -*.sn_k1* -*.tendon_depth* -*limit.*er"))


def _monitoring():
    def records(case, keys="monitoring.*.*", options=NO_OPTIONS):
        return Context(case, f"{keys} {options} -*.ladder*", "monitoring")

    readings, cut = file("readings.csv"), {"joint": "A", "year": 2013, "released_strain": 0.0037}
    listed = {
        "cores": {"C35": CORES},
        "steel_tests": {
            "modulus_mpa": [195e3, 199e3, 197e3],
            "area_mm2": [1110, 1125, 1130],
            "proof_strength_mpa": [1450, 1470, 1500],
        },
        "survey": {
            "width_m": {"box": [3.0, 3.02, 3.05]},
            "joints": {"A": {"position_m": [37.5, 37.6, 37.8], "tendon_depth_m": [1.6, 1.62, 1.65]}},
        },
    }
    yield "listed readings", records(measured(PRIORS, **listed), "monitoring.*.* -*.layers -*.layer")
    # What a measurement is of shows only in the damage.
    yield "tested layers", Context(measured(steel_tests=listed["steel_tests"]), "*.steel_tests.layers", "damage")
    close = {"joints": {"A": {"tendons": [JOINT["tendons"][0] | {"depth_m": depth_m} for depth_m in (1.65, 1.6)]}}}
    surveyed = {"joints": {"A": {"tendon_depth_m": [1.62, 1.63, 1.64], "layer": 1}}}
    yield "a surveyed layer", Context(measured(close, survey=surveyed), "*.survey.joints.A.layer", "damage")
    bayes = {"combine": "bayes", "prior_samples": 3}
    weighed = merged(listed, {"cores": {"C35": bayes}, "steel_tests": bayes, "survey": bayes})
    yield "weighed readings", records(measured(PRIORS, **weighed), "*.prior_samples *.combine")
    proof = {"proof_strength_mpa": [1450, 1470, 1500]}
    yield "only proof tests", records(measured(PRIORS, steel_tests=proof), "*.combine *.prior_samples")
    yield "survey of an own line", records(measured(OWN_LINE, survey={"joints": {"A": {}}}), "*survey*position_m")
    haunch = {"joints": {"A": {"section": BRIDGE["section"]}}}
    own_width = {"joints": {"A": {"width_m": {"box": [3.0, 3.02, 3.05]}}}}
    yield "survey of an own section", records(measured(haunch, survey=own_width), "*survey.joints.A.width_m")
    filed = {
        "steel_tests": dict.fromkeys(listed["steel_tests"], readings),
        "survey": {"width_m": {"box": readings}, "joints": {"A": {"position_m": readings, "tendon_depth_m": readings}}},
    }
    yield "filed readings", records(measured(**filed), "*.file *.columns *.units", "")
    cores = CORES | {"cores": file("cores.csv", columns={"strength_mpa": "fc"}, units={"fc": "MPa"})}
    yield "filed cores", records(measured(cores={"C35": cores}), "*.cores.C35.cores*", "")
    fatigued = measured(fatigue_tests={"tests": file("specimens.csv")})
    yield "fatigue tests", records(fatigued, "monitoring.*.* -*.layers")
    yield "layers of fatigue tests", Context(fatigued, "*.fatigue_tests.layers", "damage")
    opened = {"joint": "A", "year": 2013, "decompression_moment_knm": 300}
    read = measured(TWO_JOINTS, PRIORS, prestress={"readings": [cut, opened]})
    yield "prestress", records(read, "monitoring.*.* -*.holds_for")
    yield "one joint is read", Context(measured(TWO_JOINTS, prestress={"readings": [cut]}), "*.holds_for", "damage")
    specimens = {name: SPECIMEN | {"readings": file(f"{name}.csv")} for name in ("creep", "shrinkage")}
    specimens["creep"]["loaded_at_days"] = 20
    yield "specimens", records(measured(B3, PRIORS, prestress=specimens), "*.prestress.* *.loaded_at_days")
    test = {"year": 2012, "vehicle": LORRY, "deflections": file("deflections.csv"), "strains": file("strains.csv")}
    propped = {"phases": [{"from_year": 1990, "props": [PROP]}]}
    yield "load test", records(measured(propped, load_test=test), "monitoring.*.* -*.combine")
    yield "load test by strains", records(measured(load_test={"year": 2012, "strains": test["strains"]}), "*.fit")
    for name in ("years", "hours", "bast"):
        counts = {"files": [file(f"{name}.csv")], "direction": 1 if name == "bast" else None}
        yield f"counts in {name}.csv", records(measured(counts=counts), options="-*.combine")

    calibrated = sensed(calibrate=["asphalt.absorptivity"], calibrate_until="2001-06-05")
    yield "calibration", Context(calibrated, "*.calibrate*", "sensors")
    yield "sensors", Context(sensed(), "monitoring.sensors* -*.weather", "sensors")
    prior = {"uncertainty": {"variables": {name: VARIABLES[name] for name in ("concrete_modulus", "traffic_growth")}}}
    for name, block in (("load_test", test), ("counts", {"files": [file("years.csv")]})):
        yield f"weighed {name}", records(measured(propped, prior, **{name: block | {"combine": "bayes"}}), "*.combine")
    yield "strain", Context(measured(TWO_JOINTS, strain=STRAIN), "monitoring.strain*", "damage")
    undated = file("samples.csv", start="2020-06-01T00:00+01:00", rate_hz=1, **MICROSTRAIN)
    for entry in (undated, file("strain.parquet", **CLOCK, **MICROSTRAIN)):
        case = measured(strain=GAUGE | {"files": [entry]})
        yield entry["file"], Context(case, "*.files* -*.invalid", "strain")
    ladder = {"gradient_k": 5, "lorries_per_year": 1e6}
    yield "ladder", Context(measured(ladder=ladder), "*ladder* *surfacing_m *.synthetic")
    yield "ladder with phases", Context(measured(propped, ladder={}), "*ladder.phases", "ladder")
    yield "ladder by the code", Context(measured(ladder={}), "*surfacing_m")

    made, truth = file("synthetic"), {"synthetic": {"seed": 1}}
    generated = {
        "steel_tests": {"modulus_mpa": made},
        "survey": {"width_m": {"box": made}},
        "fatigue_tests": {"tests": made},
        "prestress": {name: SPECIMEN | {"readings": made} for name in specimens},
        "load_test": test | {"deflections": made, "strains": made},
        "counts": {"files": [made]},
    }
    yield "synthetic records", Context(measured(B3, propped, **generated, **truth), "*.synthetic*", "monitoring")
    own = {"synthetic": {"lorries_per_year": {"at_opening": 200_000, "growth_rate": 0.01}}}
    yield "synthetic counts", Context(measured(counts={"files": [made]}, **own), "*.at_opening", "monitoring")
    sensors = merged(sensed(files=[made]), {"monitoring": truth})
    yield "synthetic sensors", Context(sensors, "*.asphalt_absorptivity *.width_factor", "sensors")
    strain = measured(FEW_LORRIES, strain=GAUGE | {"files": [made]}, **truth)
    yield "synthetic strain", Context(strain, "*.weight_factor *.speed_km_h", "strain")


def _reliability():
    case = {
        "format": 1,
        "study": "reliability",
        "variables": {"r": normal(mean=300, std=30, lower=200, upper=350), "s": normal(mean=200, cov=0.15)},
        "correlations": [["r", "s", 0.2]],
        "limit_state": "r - s",
    }
    yield "reliability", Context(case | {"estimators": ["importance"]}, "* -max_calls -target_cov")
    capped = {"estimators": ["monte-carlo"], "max_calls": 1000, "target_cov": 0.01}
    yield "reliability at its cap", Context(case | capped, "max_calls")
    for estimator in ("form", "sorm", "monte-carlo", "importance", "line", "directional", "subset"):
        yield f"reliability by {estimator}", Context(case | {"estimators": [estimator], "target_cov": 0.03}, "target*")


def _first_passage():
    spring = {"kind": "linear", "between": ["ground", "a"], "stiffness_n_m": 3e7, "damping_kg_s": 4e5}
    yielding = {"knee_m": 0.002, "plastic_m": 0.004}
    case = {
        "format": 1,
        "study": "first-passage",
        "ground_motion": {"white_noise_m2_s3": 0.002, "cutoff_rad_s": 12, "lines": 6},
        "masses_kg": {"a": 1e6, "b": 2e5},
        "elements": {"own": spring, "tie": spring | {"between": ["a", "b"], "series_stiffness_n_m": 1e8}},
        "responses": {"sway": {"mass": "a", "highest_barrier_m": 0.02}},
        "methods": ["monte-carlo"],
        "samples": 100,
    }
    yield "first passage", Context(case, "* -*.kind -*.tie*")
    for kind, keys in (
        ("bilinear", {"knee_m": 0.002, "second_stiffness_n_m": 1e7}),
        ("hysteretic", yielding),
        ("friction", yielding),
    ):
        skewed = {"elements": {"own": {"kind": kind, **keys}}, "ground_motion": {"direction_deg": 30}}
        yield kind, Context(merged(case, skewed), "elements.own*" + " -*.kind" * (kind == "bilinear"))
    soil = {"level_m2_s3": 0.03, "ground_rad_s": 7, "ground_damping": 0.5, "high_pass_rad_s": 3}
    for name, spectrum in (("kanai_tajimi", soil | {"high_pass_damping": 0.5}), ("table", [[0, 1e-3], [12, 2e-3]])):
        motion = {"ground_motion": {"white_noise_m2_s3": None, name: spectrum}}
        yield f"spectrum as {name}", Context(merged(case, motion), "ground_motion*")
    motion = {"ground_motion": {"white_noise_m2_s3": None, "record": {"file": "shaking.csv", "rate_hz": 50}}}
    yield "spectrum of a record", Context(merged(case, motion), "*.record.[fr]* *.record.s[cm]* *.record.strong*")
    structure = {"unit_system": "N-m-kg", "total_mass_kg": 1.05e6, "damping_ratio": 0.05, "points": {"a": 1, "b": 2}}
    for names in (("stiffness", "mass", "dofs"), ("modes", "shapes")):
        files = {name: {"file": f"{name}.csv"} for name in names}
        changes = {
            "masses_kg": None,
            "structure": structure | files,
            "responses": {"sway": {"mass": None, "point": "a"}},
        }
        keys = "structure.*.file structure.[utp]* structure.damping* structure.modes_up* responses.*.point"
        yield f"structure by {names[0]}", Context(merged(case, changes), keys)
    for name in ("element", "series_spring"):
        watched = {"sway": {"mass": None, name: "own", "direction_deg": 20}}
        changes = {"elements": {"own": {"series_stiffness_n_m": 2e8}}, "responses": watched}
        yield f"response of {name}", Context(merged(case, changes), "responses* *.own.series*")
    settings = {
        "methods": ["spectral-importance", "directional", "subset"],
        "samples": None,
        "importance": {"samples": 100, "strength": 1},
        "directional": {"directions": 20, "strength": 1},
        "subset_samples": 100,
    }
    yield "samplers", Context(merged(case, settings), "importance* directional* *samples")


def _load_combination():
    case = {
        "format": 1,
        "study": "load-combination",
        "beta": [2],
        "loads": {"a": normal(cov=0.2), "b": normal(std=0.3)},
    }
    uses = {"correlations": [["a", "b", 0.3]], "storeys": {"a": 2}, "combinations": {"beam": {"a": [2], "b": [1]}}}
    yield "combination of loads", Context(case | uses, "beta favourable correlations storeys combinations")
    pulses = {"loads": {"a": {"lower": 0.5, "upper": 1.5, "repetitions": 2, "active_share": 0.5}}}
    yield "pulses", Context(merged(case, pulses), "loads.a* loads.b.std")
    turns = {"loads": dict.fromkeys("abc", normal(cov=0.2, active_share=0.3)), "exclusive": [["a", "b"]]}
    yield "exclusive loads", Context(case | turns, "exclusive")
    sides = {"loads": {"b": {"favourable": True}}}
    yield "a favourable load", Context(merged(case, sides), "loads.b.favourable")
    rules = {
        "companion": {"by_load": {"a": 0.6}},
        "turkstra": {"by_pair": [["a", "b", 0.6]]},
        "fiessler": {"by_pair": [["a", "b", 0.6]]},
        "load-reduction": {"factor": 0.8},
        "din-1050": {"factor": 0.8},
    }
    named = {f"own {kind}": {"kind": kind, **keys} for kind, keys in rules.items()} | {"bare": {"kind": "turkstra"}}
    yield "rules", Context(case | {"rules": named}, "rules.own* -rules.own*.kind rules.bare.kind")
    yield "one load", Context(case | {"loads": {"a": normal(cov=0.2)}}, "rules")


def _crosswind():
    point = {"vehicle_speeds_km_h": [160], "wind_speeds_m_s": [18], "methods": ["form"], "risk": None}
    real = {"is_substitute": False}
    train = merged(shipped("crosswind-rail"), point | {"train": real})
    static = merged(train, {"train": {"suspension": None, "aerodynamics": {"side": None, "lift": None}}})
    lorry = merged(shipped("crosswind-lorry"), point | {"vehicle_speeds_km_h": [80], "wind_angles_deg": [0]})
    lorry |= {"lorry": lorry["lorry"] | real, "variables": {"body_mass_kg": normal(std=250)}}
    # The cap on calls is given a case in which it binds.
    yield "static train", Context(static, "* -risk -variables -max_calls -seed -*.suspension")
    yield "sprung train", Context(train, "train* -*bogie_distance_m -*wheelbase_m")
    yield "lorry", Context(lorry, "lorry*")
    capped = {"methods": ["line"], "max_calls": 2000, "target_cov": 0.005, "observations": None}
    rough = merged(train, capped | {"train": {"roughness": 1}, "target_cov": 0.5})
    yield "rough track", Context(rough, "*roughness *bogie_distance_m *wheelbase_m")
    plain = merged(static, capped | {"methods": ["monte-carlo"], "wind_speeds_m_s": [24]})
    yield "crosswind samples", Context(plain, "max_calls seed observations *.turbulence")
    yield "crosswind target", Context(merged(plain, {"max_calls": None, "target_cov": 0.1}), "target_cov")
    tunnel = merged(static, {"scenarios": ["tunnel-exit"], "wind": {"shape": "one-minus-cosine"}})
    yield "tunnel exit", Context(tunnel, "wind.exit* wind.gust*")
    turbulent = merged(static, {"scenarios": ["full-turbulence"], "records": 30, "methods": None})
    keys = "wind.* methods target_cov max_calls records observations decel* -*_m -*exit*"
    yield "full turbulence", Context(turbulent, keys)
    variables = {
        "mass_kg": {"distribution": "gumbel", "std": 3000, "lower": 47_000, "upper": 56_000},
        "air_density_kg_m3": normal(cov=0.05),
    }
    yield ("vehicle's variables", Context(static | {"variables": variables}, "variables.mass* *.mirrored *.cov"))
    risk = shipped("crosswind-rail")["risk"] | {"target_per_passage": 0.5}
    risk["speed_km_h"] = {"distribution": "gumbel", "mean": 180, "std": 6, "lower": 165, "upper": 198}
    grid = {"vehicle_speeds_km_h": [160, 200], "scenarios": ["embankment", "tunnel-exit"]}
    yield "risk", Context(static | grid | {"risk": risk}, "risk* -*speed_km_h.cov")
    scattered = static | grid | {"risk": risk | {"speed_km_h": normal(mean=180, cov=0.03), "storm": None}}
    yield "scattered speeds", Context(scattered | {"scenarios": ["embankment"]}, "*speed_km_h.cov")
    route = {"embankment": {"length_m": 1000, "axis_azimuth_deg": 20, "speed_up": 1.3}}
    for name, climate in (("files", {"files": [file("wind.csv", **CLOCK)]}), ("a region", {"dwd_reference_year": 1})):
        case = static | {"risk": {"climate": climate, "route": route}}
        yield f"risk from {name}", Context(case, f"*climate* *azimuth* {NO_OPTIONS}")


_GROUPS = (_structure, _traffic, _weather, _scatter, _monitoring, _reliability, _first_passage, _load_combination)
CONTEXTS = {
    name: context for group in (*_GROUPS, _crosswind, _drawing_terms, _verification) for name, context in group()
}
