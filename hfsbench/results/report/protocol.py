"""The protocol of a comparison, in words: what a paper must say before its results mean anything."""

import pandas as pd

from hfsbench.results.analysis.budgets import budget_text
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.reference import REFERENCES
from hfsbench.results.analysis.significance import ALPHA
from hfsbench.results.wording import counted, listed, number


def protocol(comparison: Comparison) -> dict[str, str]:
    runs, measure = comparison.runs, comparison.measure
    budgets = runs.rows["budget"].dropna().unique() if "budget" in runs.rows else []
    limits = [budget_text(budget) for budget in budgets if budget != "{}"]
    sizes = [_sizes(runs.properties.get(key), noun) for key, noun in (("n", "jobs"), ("m", "stages"))]
    features = sorted(runs.properties["features"].dropna().unique()) if "features" in runs.properties else []
    traits = ", ".join(filter(None, [*sizes, listed(features, 4)]))
    seeds = pd.Series(runs.counts[runs.counts > 0])
    whose = "all pairs" if not runs.source.newcomers else "each newcomer's own pairs, and over the rivals' pairs apart"
    reference = REFERENCES[comparison.reference_kind].format("value")
    return {
        "Instances": f"{len(runs.instances):,}" + f" ({traits})" * bool(traits),
        "Budget of a run": listed(limits, 4) or ("no limit" if len(budgets) else "not stated"),
        "Seeds": f"{'up to ' * (seeds.nunique() > 1)}{counted(seeds.max(), 'run')} on each instance, averaged first",
        "Measure": f"{measure.name} of the {measure.noun}, from {reference}",
        "Tests": f"two-sided Wilcoxon on instances, at the {ALPHA:.0%} level, with Holm's correction over {whose}",
        "Failures": "a failed run loses; a missing or unsupported one drops its instance from that algorithm's pairs",
    }


def _sizes(column: pd.Series | None, noun: str) -> str:
    known = None if column is None else pd.to_numeric(column, errors="coerce").dropna()
    if known is None or known.empty:
        return ""
    return f"{' to '.join(dict.fromkeys(map(number, (known.min(), known.max()))))} {noun}"
