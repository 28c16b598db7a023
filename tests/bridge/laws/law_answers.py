"""What spanlife answers for a generated case: its own steps, called in memory, so that thousands can be tried."""

import copy
import json
from contextlib import chdir
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from spanlife import assess
from spanlife.bridge._case import FatigueCase
from spanlife.bridge.code_check._step import verification_tables
from spanlife.bridge.damage._life_models import BridgeInputs
from spanlife.bridge.damage._spectrum_method import spectrum_model
from spanlife.bridge.evidence._step import monitoring_tables
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.reliability._model_step import SamplingInputs
from spanlife.bridge.structure._losses import loss_table
from spanlife.bridge.traffic._step import traffic_tables
from spanlife.case._load import cases_from_dict
from spanlife.fatigue._variables import quantities
from spanlife.report._notes import Notes
from spanlife.runner._step import Context


@dataclass(frozen=True)
class Csv:
    """A data file, which stands in a case in the place of its path. So it is printed with a failing case."""

    text: str
    options: dict = field(default_factory=dict)

    @classmethod
    def of(cls, **columns):
        return cls(pd.DataFrame(columns).to_csv(index=False))

    def read_with(self, **options):
        return replace(self, options=options)

    def __repr__(self):
        return f"Csv({self.text[:1500]!r}, {self.options})"


def with_files_written(value, folder):
    if isinstance(value, Csv):
        path = folder / f"{len(list(folder.iterdir()))}.csv"
        path.write_text(value.text, encoding="utf-8")
        return {"file": path.name, "decimal": ".", **value.options}
    if isinstance(value, dict):
        return {key: with_files_written(item, folder) for key, item in value.items()}
    return [with_files_written(item, folder) for item in value] if isinstance(value, list) else value


def edited(case):
    """Return a copy to edit, in which no two places share a block."""
    if isinstance(case, dict):
        return {key: edited(item) for key, item in case.items()}
    return [edited(item) for item in case] if isinstance(case, list) else copy.copy(case)


class Answer:
    """The numbers of one case by the spectrum method. Each is computed when it is first asked for."""

    def __init__(self, keys):
        self._scratch = TemporaryDirectory(prefix="spanlife-laws-")
        self.folder, self.notes = Path(self._scratch.name), Notes()
        self.keys = with_files_written(keys, self.folder)
        self.case = self._loaded(self.keys)

    def _loaded(self, keys):
        return cases_from_dict(keys, self.folder / "case.yaml")[""]

    def __del__(self):
        self._scratch.cleanup()

    def _inputs(self, model, tables):
        """Hand a part of the case over as a job does: through its settings file, and with the measurements."""
        settings = json.dumps(model.of(self.case).model_dump(mode="json"))
        return model(**json.loads(settings)).revised(tables)

    def _run(self, step, tables):
        return step(self._inputs(step.inputs, tables), tables, Context(self.folder, notes=self.notes))

    @cached_property
    def measured(self):
        """The tables of the step `monitoring`."""
        return self._run(monitoring_tables, {}) if monitoring_tables.when(self.case) else {}

    @cached_property
    def bridge(self):
        return self._inputs(BridgeInputs, self.measured).bridge

    @cached_property
    def sampling(self) -> Sampling:
        return self._inputs(SamplingInputs, self.measured).uncertainty

    @cached_property
    def tables(self):
        losses = pd.concat([loss_table(self.bridge, name, self.notes) for name in self.bridge.joints])
        return {**self.measured, **self._run(traffic_tables, self.measured), "losses": losses}

    def joint(self, name, year):
        losses, phase = loss_table(self.bridge, name, self.notes), self.bridge.phase_in(year)
        loss = partial(np.interp, xp=losses["service_years"].to_numpy(), fp=losses["loss"].to_numpy())
        return self.bridge.build_joint(
            name, partial(self.bridge.build_influence_line, name, folder=self.folder), loss, phase
        )

    def means(self, name):
        return {key: quantity.mean for key, quantity in quantities(self.bridge.build_unloaded_joint(name)).items()}

    def reported(self, quantity):
        """Return the row of the report's table of measurements."""
        return self.measured["monitoring"].set_index("quantity").loc[quantity]

    def model(self, name, scaled=frozenset()):
        model = spectrum_model(self.bridge, name, self.case.gradients, self.tables, self.notes).model
        return replace(model, scaled=scaled)

    def damage(self, name, values=None, scaled=frozenset()):
        """Return each layer's damage at the horizon over the Miner limit, at mean values or for one sample."""
        columns = {variable: np.array([value]) for variable, value in (values or {}).items()}
        lives = self.model(name, scaled).run(np.array([float(self.bridge.horizon_years)]), columns, by_layer=True)
        return lives.damage[-1, :, 0] / lives.miner_limit[0]

    def damages(self):
        """Return the damage by joint and layer."""
        return {
            (name, number): damage for name in self.bridge.joints for number, damage in enumerate(self.damage(name), 1)
        }

    def utilisations(self):
        """Return the code check's results by joint, check, steel and layer."""
        if not self.case.verification:
            return {}
        return _utilisations(self._run(verification_tables, self.tables)["verification"])


def _utilisations(table):
    return table.set_index(["joint", "check", "steel", "layer"])["utilisation"].to_dict()


class WholeRun(Answer):
    """The numbers of one case by all its methods, from the whole workflow. That takes ten times as long."""

    @cached_property
    def results(self):
        with chdir(self.folder):
            return assess(self.keys, "verification" if self.case.verification else "damage")

    def damages(self):
        """Return the damage over the Miner limit by joint, layer and method, and the first look."""
        last = self.results["damage"].query("service_years == @self.case.horizon_years")
        damages = last.set_index(["joint", "layer", "method"])["damage"]
        return (damages / self.case.prestressing_steel.sn_curve.miner_limit).to_dict() | self._first_look()

    def _first_look(self):
        """Its numbers stand beside the damage in the report: when the joint opens, and the life without rebar."""
        columns = ["decompression_sagging_knm", "decompression_hogging_knm", "opening_gradient_k", "open_damage"]
        columns += ["moment_per_kelvin_knm", "damage_without_rebar", "rebar_damage"]
        table = self.results["first_look"].set_index(["joint", "time"])
        return table[columns].replace([np.inf, -np.inf], np.nan).fillna(0.0).stack().to_dict()

    def utilisations(self):
        return _utilisations(self.results["verification"]) if self.case.verification else {}


class Draft(Answer):
    """A case that only helps to make the readings of another. It is spared the checks of the input, which take time."""

    def _loaded(self, keys):
        return FatigueCase(**keys)

    @cached_property
    def bridge(self):
        return self.case.bridge
