"""Write the example's figures into example.md: `python docs/example.py RESULTS/pariser-strasse`."""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import yaml

import spanlife

PAGE = Path(__file__).with_suffix(".md")
CASE = PAGE.parents[1] / "config" / "cases" / "pariser-strasse.yaml"
START = "<!-- From here on, `make example` writes this page."


def case_hash() -> str:
    """Hash the keys of the case, so that its comments may change."""
    keys = yaml.safe_load(CASE.read_text(encoding="utf-8"))
    return hashlib.sha256(json.dumps(keys, sort_keys=True, default=str).encode()).hexdigest()[:12]


def figures(found: spanlife.Assessment) -> str:
    """Tabulate the figures. Those with scatter are by the history method."""
    life = found["life"].set_index("method")
    history = life.loc["history"]
    age, horizon = history["assessed"] - history["opened"], history["opened"] + history["horizon_years"]
    short = found["life_quantiles"].query("method == 'history' and quantile == 0.05").iloc[0]
    remaining, low, high = (short[f"life_years{end}"] - age for end in ("", "_low", "_high"))
    last = found["reliability"].query("method == 'history'").iloc[-1]
    utilisation = found["verification"].groupby(["check", "steel"])["utilisation"].max()
    campaigns = found["campaigns"].query("method == 'history' and not is_best_set")
    best = campaigns.loc[campaigns["net_saving"].idxmax()]
    warm_cov = found["gradient_scatter"].set_index("sensor_days")["warm_cov"]
    damage = found["samples"].query("method == 'history' and 0 < damage < inf")["damage"]

    rows = [
        (f"Damage in {horizon} at mean values, `spectrum`", f"{life.loc['spectrum', 'damage']:.3f}", "life"),
        ("The same, `history`", f"{history['damage']:.4f} ± {history['damage_standard_error']:.4f}", "life"),
        ("Standard deviation of ln(damage)", f"{np.log(damage).std():.1f}", "samples"),
        (
            f"Remaining life from {history['assessed']}, 5 % quantile",
            f"{remaining:.0f} years ({low:.0f} to {high:.0f})",
            "life_quantiles",
        ),
        (
            f"Probability of failure by {horizon}",
            f"{last['failure_probability']:.3f} ± {last['standard_error']:.3f}",
            "reliability",
        ),
        (
            "Code check, tendons: utilisation by the equivalent range",
            f"{utilisation['equivalent-range', 'tendon']:.2f}",
            "verification",
        ),
        ("Code check, tendons: damage sum", f"{utilisation['damage-sum', 'tendon']:,.0f}", "verification"),
        ("Code check, rebar: damage sum", f"{utilisation['damage-sum', 'rebar']:,.0f}", "verification"),
        ("The single campaign with the greatest net saving", best["campaign"], "campaigns"),
        ("Its cost", f"{best['cost']:.0f}", "campaigns"),
        ("Its expected saving", f"{best['expected_saving']:.0f}", "campaigns"),
        ("Scatter of `warm_gradient`", f"{100 * warm_cov[0]:.0f} %", "gradient_scatter"),
        ("The same, after 90 summer days of sensors", f"{100 * warm_cov[90]:.0f} %", "gradient_scatter"),
    ]
    lines = [f"{START} The case's hash is {case_hash()}. -->", "", "| Figure | Value | Table |", "|---|---|---|"]
    lines += [f"| {name} | {value} | `{table}` |" for name, value, table in rows]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    introduction = PAGE.read_text(encoding="utf-8").partition(START)[0]
    PAGE.write_text(introduction + figures(spanlife.load(sys.argv[1])), encoding="utf-8")
