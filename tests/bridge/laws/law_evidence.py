"""Synthetic measurements of a generated bridge, each beside the keys that an engineer would type for its result."""

import numpy as np
import pandas as pd
from law_answers import Csv, Draft, edited
from law_bridges import OPENED
from law_rewordings import concretes_by_value, factors_by_lane, sections_as_parts, steel_by_value
from law_variables import follow_stiffness, set_area, set_depth, set_position, widen, width_m
from scipy import optimize, special

from spanlife._fast.life._stress import stresses
from spanlife.bridge.evidence._readings import from_readings
from spanlife.bridge.evidence.cores._strength import cylinder_strength_mpa
from spanlife.bridge.evidence.load_test._keys import LoadTest
from spanlife.bridge.evidence.load_test._update import standing_test
from spanlife.bridge.evidence.prestress._keys import Specimen
from spanlife.bridge.evidence.prestress._update import specimen_model

YEAR = 2015
_TEST_LORRY = {"name": "Test lorry", "axle_loads_kn": [120, 180], "axle_gaps_m": [4.0]}


def about(mean, step):
    return [mean - step, mean, mean + step]


def hardening(concrete):
    """β(t) of EN 1992-1-1 (3.2) in the year of the readings."""
    return float(np.exp(concrete.hardening_s * (1.0 - np.sqrt(28.0 / (28.0 + 365.25 * (YEAR - OPENED))))))


def core_rows(cylinder_mpa, modulus_mpa=None):
    """Three cores whose mean cylinder strength, and mean modulus, are these."""
    over_core = float(cylinder_strength_mpa(np.ones(1), np.array([100.0]), np.array([200.0]))[0])
    rows = [{"diameter_mm": 100, "height_mm": 200, "strength_mpa": f / over_core} for f in about(cylinder_mpa, 1.0)]
    for row, each_mpa in zip(rows, about(modulus_mpa, 500.0), strict=True) if modulus_mpa else ():
        row["modulus_mpa"] = each_mpa
    return rows


def released_strain(answer, name, layer):
    joint = answer.joint(name, YEAR)
    stress_mpa = stresses(joint, np.array([float(YEAR - answer.bridge.opened)]), np.zeros(1)).tendon_mpa[
        0, 0, layer - 1
    ]
    return float(stress_mpa / joint.tendon_modulus_mpa)


def decompression_knm(answer, name, year=YEAR):
    """Return the moment that opens the edge by the first layer, or None if the joint is open already."""
    joint, years = answer.joint(name, year), np.array([float(year - answer.bridge.opened)])
    sign = 1.0 if joint.tendons[0].depth_m > joint.section.height_m / 2 else -1.0

    def edge_strain(moment_knm):
        state = stresses(joint, years, np.array([moment_knm]))
        return (state.bottom_strain if sign > 0 else state.top_strain)[0, 0]

    if edge_strain(sign * 50.0) >= 0.0:
        return None
    far_knm = next(sign * knm for knm in 500.0 * 1.5 ** np.arange(12) if edge_strain(sign * knm) > 0.0)
    return optimize.brentq(edge_strain, 0.0, far_knm, xtol=1e-5)


def is_closed(answer, name):
    """An open joint's tendons show hardly anything of their losses."""
    state = stresses(answer.joint(name, YEAR), np.array([float(YEAR - OPENED)]), np.array([-100.0, 100.0]))
    return max(state.top_strain.max(), state.bottom_strain.max()) < 0.0


def deflections(bridge, factor=1.0):
    """The keys of a load test of this girder, if it deflects so many times as much."""
    supports_m = np.cumsum([0.0, *bridge.girder.spans_m])
    places_m = np.concatenate([supports_m[:-1] + share * np.diff(supports_m) for share in (0.3, 0.5, 0.7)])
    front_m, at_m = (grid.ravel() for grid in np.meshgrid(places_m + 2.0, places_m))
    keys = {"year": YEAR, "vehicle": _TEST_LORRY}
    test = standing_test(bridge, LoadTest(**keys), front_m, at_m, float(YEAR - OPENED))
    predicted_mm = test.predicted_mm(bridge.build_girder(bridge.phase_in(YEAR), float(YEAR - OPENED)))
    return keys | {"deflections": Csv.of(front_axle_m=front_m, position_m=at_m, deflection_mm=factor * predicted_mm)}


def fatigue_specimens(knee_range_mpa):
    ranges_mpa = np.repeat([1.1, 1.5, 2.0], 3) * knee_range_mpa
    cycles = 1e6 * (knee_range_mpa / ranges_mpa) ** 3.3 * np.tile([0.7, 1.0, 1.4], 3)
    return Csv.of(range_mpa=ranges_mpa, cycles=np.round(cycles), runout=0)


class Campaign:
    """Measurements, taken in the order in which spanlife applies them.

    `monitoring` has the readings. `typed` is the case with their results typed in, as they would replace its values.
    Readings that are `confirming` find the case as it is. With `at`, they are of that joint alone.
    """

    def __init__(self, dice, case, *, confirming=False, at=None):
        self.dice, self.is_confirming, self.at, self.monitoring = dice, confirming, at, {}
        self.typed = {key: value for key, value in edited(case).items() if key not in ("uncertainty", "verification")}
        self._declared = case.get("uncertainty", {}).get("variables", {})
        for rewording in (concretes_by_value, steel_by_value, sections_as_parts, factors_by_lane):
            rewording(self.typed)
        kinds = (self._steel_tests, self._survey, self._fatigue_tests, self._prestress)
        if not at:
            kinds = (self._cores, *kinds, self._load_test, self._counts)
        if confirming:  # fatigue tests always replace the curve
            kinds = [kind for kind in kinds if kind != self._fatigue_tests]
        for take in dice.some_of(kinds, 0.3) or [dice.one_of(*kinds)]:
            before = Draft(self.typed).bridge
            if keys := take(before):
                self.monitoring[take.__name__.removeprefix("_")] = keys
            follow_stiffness(self.typed, before)

    def _factor(self, most):
        return 1.0 if self.is_confirming else 1.0 + self.dice.one_of(1, -1) * self.dice.number(0.3 * most, most)

    def _joints(self):
        names = list(self.typed["joints"])
        return [self.at] if self.at else self.dice.some_of(names, 0.5) or names[-1:]

    def _readings(self, column, mean, step):
        values = about(mean, step)
        return Csv.of(**{column: values}) if self.dice.chance(0.1) else values

    def _combining(self, *, prior_samples=True):
        if not self._declared:
            return self.dice.some_keys(0.1, combine="replace")
        return self.dice.some_keys(0.15, combine="replace", **({"prior_samples": 3} if prior_samples else {}))

    def _named_layers(self):
        numbers = {name: range(1, len(self.typed["joints"][name]["tendons"]) + 1) for name in self._joints()}
        return {name: self.dice.one_of([self.dice.one_of(*each)], "all") for name, each in numbers.items()}

    def _layers(self, bridge, named):
        """Pair the keys of the named layers, or of all, with their resolved values."""
        return [
            (keys, layer)
            for name, joint in bridge.joints.items()
            for number, (keys, layer) in enumerate(
                zip(self.typed["joints"][name]["tendons"], joint.tendons, strict=True), 1
            )
            if not named or named.get(name) == "all" or number in named.get(name, ())
        ]

    def _cores(self, bridge):
        tests = {}
        for name in self.dice.some_of(bridge.concretes, 0.5) or ["one"]:
            concrete, keys = bridge.concretes[name], self.typed["concretes"][name]
            keys["mean_strength_mpa"] = concrete.mean_strength_mpa * self._factor(0.15)
            growth, modulus_mpa = hardening(concrete), None
            if self.dice.chance(0.5):
                stated_mpa = concrete.modulus_mpa or 21_500 * (concrete.mean_strength_mpa / 10) ** (1 / 3)
                keys.update(modulus_mpa=stated_mpa * concrete.modulus_factor * self._factor(0.12), modulus_factor=1.0)
                modulus_mpa = keys["modulus_mpa"] * growth**0.3
            rows = core_rows(keys["mean_strength_mpa"] * growth, modulus_mpa)
            cores = Csv.of(**pd.DataFrame(rows)) if self.dice.chance(0.1) else rows
            tests[name] = {"year": YEAR, "cores": cores} | self._combining()
        return tests

    def _steel_tests(self, bridge):
        tests, steel = self._combining(), self.typed["prestressing_steel"]
        if not self.at and self.dice.chance(0.6):
            steel["modulus_mpa"] *= self._factor(0.03)
            tests["modulus_mpa"] = self._readings("modulus_mpa", steel["modulus_mpa"], 800.0)
        if not (self.at or self.is_confirming) and self.dice.chance():
            tests["proof_strength_mpa"] = about(1500.0, 15.0)
            found = from_readings(np.array(tests["proof_strength_mpa"]))
            steel["proof_strength_mpa"] = float(found.value + special.ndtri(0.05) * found.std)
        if "modulus_mpa" in tests and self.dice.chance(0.4):
            return tests
        named = self._named_layers() if self.at or self.dice.chance() else {}
        layers = self._layers(bridge, named)
        nominal_mm2 = self.dice.one_of(*layers)[1].area_mm2
        of_that_kind = [keys for keys, layer in layers if abs(layer.area_mm2 - nominal_mm2) < 1.0]
        if named and len(of_that_kind) < len(layers):  # one test cannot be of two kinds of tendon
            name = next(iter(named))
            named = {name: [1]}
            nominal_mm2, of_that_kind = (
                bridge.joints[name].tendons[0].area_mm2,
                self.typed["joints"][name]["tendons"][:1],
            )
        area_mm2 = nominal_mm2 * self._factor(0.025)
        for keys in of_that_kind:
            set_area(keys, area_mm2)
        return tests | {"area_mm2": self._readings("area_mm2", area_mm2, 3.0)} | ({"layers": named} if named else {})

    def _survey(self, bridge):
        survey = self._combining()
        keeps_field = self.is_confirming or "weather" not in self.typed["temperature"]  # an exception to law 2
        if not self.at and keeps_field and self.dice.chance(0.5):
            part, factor = self.dice.one_of("deck", *bridge.section.parts), self._factor(0.02)
            old_m = width_m(self.typed["section"], part)
            for section in (self.typed["section"], *(joint.get("section") for joint in self.typed["joints"].values())):
                if section and part in section["parts"] and abs(width_m(section, part) - old_m) < 1e-6:
                    widen(section, part, factor)
            survey["width_m"] = {part: self._readings("width_m", factor * old_m, 0.005)}
        joints = {name: self._survey_of_joint(name, survey.get("width_m", {})) for name in self._joints()}
        return survey | {"joints": joints}

    def _survey_of_joint(self, name, of_girder):
        bridge, keys, surveyed = Draft(self.typed).bridge, self.typed["joints"][name], {}
        joint = bridge.joints[name]
        if "section" in keys and "deck" not in of_girder and self.dice.chance(0.6):
            factor, old_m = self._factor(0.02), width_m(keys["section"], "deck")
            widen(keys["section"], "deck", factor)
            surveyed["width_m"] = {"deck": about(factor * old_m, 0.005)}
        if joint.position_m and self.dice.chance(0.4):
            position_m = joint.position_m + self._factor(0.2) - 1.0
            set_position(self.typed, bridge, name, position_m)
            surveyed["position_m"] = self._readings("position_m", position_m, 0.01)
        if not surveyed or self.dice.chance(0.5):
            surveyed |= self.dice.some_keys(layer=len(joint.tendons))
            shift_m = self._factor(0.02) - 1.0
            for layer_keys, layer in zip(keys["tendons"], joint.tendons, strict=True):
                set_depth(layer_keys, layer.depth_m + shift_m)
            depth_m = keys["tendons"][surveyed.get("layer", 1) - 1]["depth_m"]
            surveyed["tendon_depth_m"] = self._readings("tendon_depth_m", depth_m, 0.002)
        return surveyed

    def _fatigue_tests(self, bridge):
        """What is typed is the curve that the report lists. Its fit has tests of its own."""
        tests = {"tests": fatigue_specimens(self.dice.number(60, 130))} | self.dice.some_keys(fit_k1=False)
        steels = self.typed["prestressing_steel"]["sn_curve"]

        def curve_of(keys):
            curve = {"knee_cycles": 1e6} | keys.get("sn_curve", steels)
            unused = ("miner", "miner_limit", "k2" if "miner" in steels else "")
            return {key: value for key, value in curve.items() if key not in unused}

        layers = [keys for keys, _ in self._layers(bridge, {}) if curve_of(keys) == curve_of({})]
        if self.at or not layers or self.dice.chance():
            tests["layers"] = self._named_layers()
            layers = [keys for keys, _ in self._layers(bridge, tests["layers"])]
            if any(curve_of(keys) != curve_of(layers[0]) for keys in layers):
                name = next(iter(tests["layers"]))
                tests["layers"], layers = {name: [1]}, self.typed["joints"][name]["tendons"][:1]
        answer = Draft(self.typed | {"monitoring": {"fatigue_tests": tests}})
        fitted = {"knee_range_mpa": float(answer.reported("Knee range, MPa")["value"])}
        if tests.get("fit_k1", True):
            fitted["k1"] = float(answer.reported("Slope k1")["value"])
        for keys in layers:
            keys["sn_curve"] = curve_of(keys) | fitted
        return tests

    def _prestress(self, bridge):
        measured, loss = {}, self.typed["prestress_loss"]
        for kind in self.dice.some_of(["shrinkage", "creep"], 0.6) if loss.get("model") == "b3" and not self.at else ():
            measured[kind] = self._specimen(kind)
        names = self._joints()
        if not self.at and self.dice.chance(0.2):
            measured["holds_for"] = self.dice.one_of("all-joints", "read-joints")
        before, factor = edited(self.typed), self._factor(0.25)
        for name in bridge.joints if measured.get("holds_for") == "all-joints" else names:
            self.typed["joints"][name]["loss_factor"] = factor * bridge.joints[name].loss_factor
        truth = Draft(self.typed)
        if not all(is_closed(truth, name) for name in names):
            self.typed = before
            return measured
        return measured | self._combining(prior_samples=False) | {"readings": [self._reading(truth, n) for n in names]}

    def _reading(self, truth, name):
        reading = {"joint": name, "year": YEAR} | self.dice.some_keys(0.5, scatter=(0.01, 0.05))
        if self.dice.chance(0.5):
            return reading | {"decompression_moment_knm": decompression_knm(truth, name)}
        reading |= self.dice.some_keys(layer=len(truth.bridge.joints[name].tendons))
        return reading | {"released_strain": released_strain(truth, name, reading.get("layer", 1))}

    def _specimen(self, kind):
        loss, days = self.typed["prestress_loss"], np.geomspace(40, 900, 6)
        loss[f"{kind}_factor"] = self._factor(0.2) * loss.get(f"{kind}_factor", 1.0)
        keys = {"notional_size_m": 0.06, "relative_humidity": 0.65}
        bridge = Draft(self.typed).bridge
        model = specimen_model(bridge, Specimen(readings="unread.csv", **keys))
        if kind == "shrinkage":
            return keys | {"readings": Csv.of(age_days=days, shrinkage_um_m=1e6 * model.shrinkage(days))}
        keys |= self.dice.some_keys(0.5, loaded_at_days=28)
        compliance = model.compliance_per_mpa(days, keys.get("loaded_at_days", bridge.prestress_loss.stressed_at_days))
        return keys | {"readings": Csv.of(age_days=days, compliance_per_tpa=1e6 * compliance)}

    def _load_test(self, bridge):
        test = {"year": YEAR} | self._combining(prior_samples=False)
        if bridge.girder and self.dice.chance(0.7):
            fit = self.dice.one_of(["stiffness"], ["stiffness-by-span"])
            old = bridge.girder.stiffness_factors or [1.0] * len(bridge.girder.spans_m)
            factors = [self._factor(0.12)] * len(old) if fit == ["stiffness"] else [self._factor(0.12) for _ in old]
            self.typed["girder"]["stiffness_factors"] = np.multiply(old, factors).tolist()
            props = [prop for phase in self.typed["phases"] for prop in phase.get("props", ())]
            if props and self.dice.chance(0.5):
                fit, factor = [*fit, "props"], self._factor(0.3)
                for prop in props:
                    prop["stiffness_kn_m"] *= factor
            if fit == ["stiffness"] and not self.is_confirming and self.dice.chance(0.4):
                fit, springs_kn_m = [*fit, "supports"], [self.dice.number(2e5, 1e6)] * (len(old) + 1)
                self.typed["girder"]["support_stiffness_kn_m"] = springs_kn_m
            test |= deflections(Draft(self.typed).bridge) | {"fit": fit}
            if self.dice.chance(0.6):
                return test
        lanes, sign = self.typed["traffic"]["lanes"], self.dice.one_of("sagging", "hogging")
        number = self.dice.up_to(len(lanes) - 1)
        factors = lanes[number]["transverse_factor"]
        factors[sign] *= self._factor(0.1)
        in_lane = np.array(about(100.0 * factors[sign], 1.0))
        return test | {"strains": Csv.of(lane=number + 1, sign=sign, in_lane=in_lane, at_centre=100.0)}

    def _counts(self, bridge):
        """The counts follow the case's own course, at another level. The years before them stay."""
        volume, factor = bridge.build_volume(), self._factor(0.3)
        counted = np.arange(YEAR, YEAR + self.dice.one_of(2, 6))
        tally = self._combining(prior_samples=False) | self.dice.some_keys(0.1, curve="mean")
        tally["trend"] = "exponential" if volume.exponential else "linear"
        lorries = factor * volume.at(counted + 0.5 - OPENED)
        tally["files"] = [Csv.of(year=counted, lorries_per_year=lorries)]
        years = np.arange(self.typed["horizon_years"] + 1)
        by_year = volume.at(years + 0.5) * np.where(years + OPENED < YEAR, 1.0, factor)
        table = [[OPENED + int(year), float(n)] for year, n in zip(years, by_year, strict=True)]
        self.typed["traffic"].pop("lorries_per_day", None)
        self.typed["traffic"]["lorries_per_year"] = {"table": table, "stepped": True}
        return tally


def hourly_counts():
    """Eight days with their peak at noon UTC. A site moves them to its own clock."""
    hours = pd.date_range(f"{YEAR}-06-01 01:00", periods=24 * 8, freq="h")
    lorries = np.round(45.0 - 30.0 * np.cos(hours.hour.to_numpy() * np.pi / 12))
    return {"files": [Csv.of(time=hours.strftime("%Y-%m-%dT%H:%MZ"), lorries=lorries)]}
