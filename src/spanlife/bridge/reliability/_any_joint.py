"""Every answer is for one joint. The probability that any of several fails is greater, and has simple bounds."""

from typing import Any

from scipy import special

from spanlife._base._numbers import number
from spanlife.report._words import Tables

_EACH_ALONE = "Each answer is for one joint alone."


def any_joint(tables: Tables, method: str) -> tuple[str, dict[str, Any]]:
    """Bound the probability that any joint fails by the horizon, in words and for the summary.

    However the joints depend on one another, it lies between the greatest of their probabilities and their sum.
    """
    life = tables["life"].query("method == @method")
    greater = f"{_EACH_ALONE} The probability that any of the {len(life)} joints fails is greater"
    if "reliability" not in tables:
        return f"{greater} than that of one.", {}
    opened, horizon_years = life[["opened", "horizon_years"]].iloc[0]
    reliability = tables["reliability"].query("method == @method")
    at_horizon = reliability[reliability["service_years"] == horizon_years]
    worst = at_horizon.sort_values("failure_probability", ascending=False).iloc[0]
    is_estimate = at_horizon["estimator"] != "upper-bound"
    low = at_horizon["failure_probability"].where(is_estimate, 0.0).max()
    high = min(at_horizon["failure_probability"].sum(), 1.0)
    if worst["estimator"] == "upper-bound":
        bounds = f"is below {number(high, 2)}"
    else:
        bounds = f"lies between {number(low, 2)}, that of joint {worst['joint']}, and {number(high, 2)}"
    text = f"{greater}. By {opened + horizon_years} it {bounds}, by the sum over all joints."

    targets = tables["targets"].query("method == @method and kind == 'surviving'")
    estimated = reliability[reliability["estimator"] != "upper-bound"]
    summed = estimated.groupby("service_years")["surviving_probability"].sum()
    missed = summed.index[summed > special.ndtr(-targets["target_index"].iloc[0])]
    target_year = int(opened + missed.min() - 1) if len(missed) else None
    if target_year is not None and not target_year >= targets["year"].min():
        text += f" For all joints together, the reliability may fall short of its target as early as {target_year}."
    return text, {"failure_probability_low": low, "failure_probability_high": high, "reliable_until_low": target_year}
