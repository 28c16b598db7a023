"""`spanlife count`: the rainflow cycles of one channel of a logger file."""

from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife._base._errors import InputError
from spanlife._base._fingerprint import file_hash
from spanlife.bridge.evidence.strain._sample_faults import SampleFaults
from spanlife.fatigue._rainflow import CountedCycles, Method, RainflowCounter, Residue
from spanlife.formats._options import Options
from spanlife.formats._parquet import provenance, replacing
from spanlife.formats.loggers._files import read_logger
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.tables._text import require_file
from spanlife.runner._progress import Display, counting

_SCHEMA = pa.schema(dict.fromkeys(("range", "mean", "count"), pa.float64()))


def count_file(
    path: Path, channel: str, output: Path, options: Options, method: Method, residue: Residue, gate: float
) -> list[str]:
    """Write the cycles of a channel to `output`, and return the lines to print: the result, then any warnings."""
    require_file(path)
    if output.resolve() == path.resolve() or output.suffix.lower() != ".parquet":
        raise InputError(f"{output}: the output must be another file, whose name ends in .parquet. Change --output.")
    counter, unit = RainflowCounter(method=method, residue=residue, gate=gate), None
    totals = dict.fromkeys(("samples", "missing_samples", "gaps", "cycles", "greatest_range"), 0.0)
    low, high = np.inf, -np.inf
    faults, findings = SampleFaults(), Findings()
    try:
        with (
            replacing(output) as scratch,
            pq.ParquetWriter(scratch, _SCHEMA, use_dictionary=False, store_schema=False) as writer,
            closing(Display()) as display,
            counting(display.tell, path.name, None, "samples") as progress,
        ):

            def write(cycles: CountedCycles) -> None:
                writer.write_table(pa.table([cycles.range, cycles.mean, cycles.count], schema=_SCHEMA))
                totals["missing_samples"] += cycles.missing_samples
                totals["gaps"] += cycles.gaps
                totals["cycles"] += cycles.count.sum()
                totals["greatest_range"] = cycles.range.max(initial=totals["greatest_range"])

            for piece in read_logger(path, [channel], options, findings=findings):
                if unit not in (None, piece.units[0]):
                    raise InputError(
                        f"{path}, {findings.noun} {piece.places[0]}: the unit of '{channel}' changes from '{unit}' to "
                        f"'{piece.units[0]}'. Export each recording to a file of its own."
                    )
                (values,), (unit,) = piece.values, piece.units
                write(counter.add(values))
                faults.add(values)
                low, high = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=high)
                totals["samples"] += len(values)
                progress(len(values))
            write(counter.finish())
            if totals["missing_samples"] == totals["samples"]:
                raise InputError(f"{path}: the channel '{channel}' has no valid sample. Name another.")
            facts = {"channel": channel, "unit": unit or "", "method": method, "residue": residue, "gate": f"{gate:g}"}
            facts |= {name: f"{value:.15g}" for name, value in totals.items()}
            writer.add_key_value_metadata(
                provenance(None, {path.name: file_hash(path)}) | {f"spanlife.{k}": v for k, v in facts.items()}
            )
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Change --output.") from None
    is_constant = bool(low == high)
    result = f"{totals['samples']:.0f} samples, {totals['cycles']:.1f} cycles"
    result += f", greatest range {totals['greatest_range']:.6g} {unit}"
    return [result.strip(), *(f"Warning: {text}" for text in _warnings(path.name, findings, faults, is_constant))]


def _warnings(file: str, findings: Findings, faults: SampleFaults, is_constant: bool) -> list[str]:
    symptoms = {} if is_constant else faults.finish()
    # A spike is mostly a lone value too, so one warning covers both.
    outliers = [str(symptoms.pop("spikes"))] if "spikes" in symptoms else []
    outliers += findings.told(file, "lone")
    warnings = findings.told(file, "doubt")
    warnings += [f"{text} Counting continued across the gaps." for text in findings.told(file, "gap")]
    warnings += ["the channel never changes. Is it dead?"] if is_constant else map(str, symptoms.values())
    return [*warnings, " ".join(outliers)] if outliers else warnings
