"""`spanlife count`: the rainflow cycles of one channel of a logger file."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife._errors import InputError
from spanlife._fingerprint import file_hash
from spanlife.bridge.evidence._logger_channels import listed
from spanlife.fatigue._rainflow import CountedCycles, Method, RainflowCounter, Residue
from spanlife.formats._loggers import SUSPECT, read_logger
from spanlife.formats._options import Options
from spanlife.formats._parquet import provenance, replacing
from spanlife.formats._text import require_file
from spanlife.monitoring._sample_faults import SampleFaults
from spanlife.runner._step import Context

_SCHEMA = pa.schema(dict.fromkeys(("range", "mean", "count"), pa.float64()))


def count_file(
    path: Path, channel: str, output: Path, options: Options, method: Method, residue: Residue, gate: float
) -> list[str]:
    """Write the cycles of a channel to `output`, and return the lines to print: the result, then any warnings."""
    require_file(path)
    if output.resolve() == path.resolve() or output.suffix.lower() != ".parquet":
        raise InputError(f"{output}: the output must be another file, whose name ends in .parquet. Change --output.")
    counter, unit = RainflowCounter(method=method, residue=residue, gate=gate), ""
    totals = dict.fromkeys(("samples", "missing_samples", "gaps", "cycles", "greatest_range"), 0.0)
    low, high, faults = np.inf, -np.inf, SampleFaults()
    try:
        with (
            replacing(output) as scratch,
            pq.ParquetWriter(scratch, _SCHEMA, use_dictionary=False, store_schema=False) as writer,
            Context(label=path.name).progress(None, "samples") as progress,
        ):

            def write(cycles: CountedCycles) -> None:
                writer.write_table(pa.table([cycles.range, cycles.mean, cycles.count], schema=_SCHEMA))
                totals["missing_samples"] += cycles.missing_samples
                totals["gaps"] += cycles.gaps
                totals["cycles"] += cycles.count.sum()
                totals["greatest_range"] = cycles.range.max(initial=totals["greatest_range"])

            for piece in read_logger(path, [channel], options):
                (values,), (unit,) = piece.values, piece.units
                write(counter.add(values))
                faults.add(values)
                low, high = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=high)
                totals["samples"] += len(values)
                progress(len(values))
            write(counter.finish())
            if totals["missing_samples"] == totals["samples"]:
                raise InputError(f"{path}: the channel '{channel}' has no valid sample. Name another.")
            facts = {"channel": channel, "unit": unit, "method": method, "residue": residue, "gate": f"{gate:g}"}
            facts |= {name: f"{value:.15g}" for name, value in totals.items()}
            writer.add_key_value_metadata(
                provenance(None, {path.name: file_hash(path)}) | {f"spanlife.{k}": v for k, v in facts.items()}
            )
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Change --output.") from None
    messages = [
        f"{totals['samples']:.0f} samples, {totals['cycles']:.1f} cycles, greatest range "
        f"{totals['greatest_range']:.6g} {unit}".strip()
    ]
    if totals["gaps"]:
        messages.append(
            f"Warning: {totals['missing_samples']:.0f} samples in {totals['gaps']:.0f} gaps are missing or invalid. "
            "Counting went on across the gaps."
        )
    if low == high:
        messages.append("Warning: the channel never changes. Is it dead?")
    else:
        messages += [
            f"Warning: the channel {symptom} within samples {listed([f'{a} to {b}' for a, b in spans])}. They are "
            "counted as they are. Look at them before you use the count."
            for symptom, spans in faults.finish().items()
        ]
    messages += [
        f"Warning: the extreme {v:g} looks like a code for a missing value. If so, add --invalid {v:g}."
        for v in {low, high}
        if abs(v) in SUSPECT
    ]
    return messages
