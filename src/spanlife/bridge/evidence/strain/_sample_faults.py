"""Faults of a channel that show without a clock, a unit or any knowledge of the traffic."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._message import Message
from spanlife.bridge.evidence._logger_channels import listed
from spanlife.bridge.evidence._stretches import stretches
from spanlife.bridge.evidence.strain._gauge_faults import saturation
from spanlife.bridge.evidence.strain._messages import Say
from spanlife.bridge.evidence.strain._silence import is_noise, is_stuck
from spanlife.bridge.evidence.strain._window_shape import SHAPE, SMOOTHING_S, window_shapes

_BLOCK = 3000  # samples, which stand in for a window
_SYMPTOMS = {"stuck": Say.is_stuck(), "clipped": Say.is_clipped(), "noise": Say.is_noise(), "spikes": Say.has_spikes()}


class SampleFaults:
    """A search for faults in a channel that comes piece by piece; where it is cut changes nothing."""

    def __init__(self) -> None:
        self._waiting, self._seen = np.zeros(0), 0
        self._shapes: list[Floats] = []

    def add(self, values: Floats) -> None:
        self._seen += len(values)
        values = np.append(self._waiting, values)
        self._describe(values, np.arange(0, len(values) + 1, _BLOCK))

    def _describe(self, values: Floats, starts: np.ndarray) -> None:
        self._shapes.append(window_shapes(values, starts, np.full(len(starts) - 1, SMOOTHING_S)))
        self._waiting = values[starts[-1] :]

    def finish(self) -> dict[str, Message]:
        """Return a warning for each symptom that occurs. It names the samples, counted from 1."""
        self._describe(self._waiting, np.array([0, len(self._waiting)]))
        blocks = pd.DataFrame(np.concatenate(self._shapes), columns=list(SHAPE)).query("samples > 0")
        blocks, first = blocks.assign(step_s=SMOOTHING_S), blocks.index.to_numpy() * _BLOCK + 1
        range_, noise = blocks["greatest_mpa"] - blocks["least_mpa"], is_noise(blocks)
        moves = (range_ > 0).to_numpy()
        stuck = is_stuck(blocks, moves)
        marks = {
            "stuck": stuck,
            "clipped": saturation(blocks, moves & ~stuck & ~noise)[0],
            "noise": noise & noise[moves].all() & (self._seen >= _BLOCK),
        }
        spans = {
            symptom: [(first[r.start], min(first[r.stop - 1] + _BLOCK - 1, self._seen)) for r in stretches(marked)]
            for symptom, marked in marks.items()
        }
        spiked = blocks["spike_mpa"] > 0.45 * range_
        usual = range_[~spiked].max() if spiked.mean() < 0.5 else range_.median()
        upward = blocks["greatest_mpa"] + blocks["least_mpa"] > 2 * blocks["level_mpa"]
        at = first + np.where(upward, blocks["greatest_at"], blocks["least_at"]).astype(int)
        spans["spikes"] = [(sample, sample) for sample in at[spiked & (blocks["spike_mpa"] > 2 * usual)]]
        named = {symptom: [Say.span(first=a, last=b) for a, b in runs] for symptom, runs in spans.items() if runs}
        return {
            symptom: Say.faulty_samples(symptom=_SYMPTOMS[symptom], spans=listed(named[symptom])) for symptom in named
        }
