"""What the report says of a reliability study."""

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables

# From the estimator that assumes least of the limit state to the one that assumes most.
_TRUST = ("monte-carlo", "subset", "directional", "importance", "line", "sorm", "form")


def reliability_findings(tables: Tables) -> Findings:
    estimates, point = tables["estimates"], tables["design_point"]
    ranked = estimates.dropna(subset="failure_probability").assign(
        doubted=estimates["warnings"] != "", order=estimates["estimator"].map(_TRUST.index)
    )
    if ranked.empty:
        answer = ["No estimator found a failure probability. See the warnings."]
    else:
        best = ranked.sort_values(["doubted", "order"]).iloc[0]
        standing = "comes with a warning" if best["doubted"] else "assumes least among those with no warning"
        answer = [
            f"The failure probability is {number(best['failure_probability'], 2)} (95 % interval "
            f"{number(best['failure_probability_low'], 2)} to {number(best['failure_probability_high'], 2)}), a "
            f"reliability index of {number(best['reliability_index'])}.",
            f"This is by the estimator '{best['estimator']}', which {standing}.",
        ]
    rows = [
        [
            r.estimator + (" *" if r.warnings else ""),
            number(r.failure_probability),
            number(r.standard_error, 2),
            number(r.reliability_index, 4),
            f"{r.model_calls:,}",
        ]
        for r in estimates.itertuples()
    ]
    caption = (
        "* See the warnings. For FORM and SORM the error is an estimate of their approximation. From estimates.parquet."
    )
    columns = ["Estimator", "Failure probability", "Standard error", "Index", "Calls"]
    findings = Findings(
        answer, {"results": estimates.to_dict("records")}, [Listing("Estimates", caption, columns, rows)]
    )
    if len(point):
        rows = [
            [r.variable, number(r.mean, 5), number(r.value, 5), number(r.importance_factor)] for r in point.itertuples()
        ]
        columns = ["Variable", "Mean", "Value", "Importance factor"]
        findings.details.append(Listing("Design point", "From design_point.parquet.", columns, rows))
    return findings
