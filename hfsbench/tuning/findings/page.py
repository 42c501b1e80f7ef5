"""A study's report: one HTML file."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from hfsbench.platform.plans.entries import spelled
from hfsbench.results.report.plots.style import data_uri, figure_bytes
from hfsbench.results.report.rendering import render_page
from hfsbench.results.wording import counted, visible
from hfsbench.tuning.findings.outputs import best_toml
from hfsbench.tuning.findings.plots import history, importance_bars, main_effects
from hfsbench.tuning.findings.study_tables import (
    choices_table,
    comparisons_table,
    design_table,
    response_table,
    space_table,
    trials_table,
)
from hfsbench.tuning.findings.verdict import notes, verdict
from hfsbench.tuning.outcome import Outcome
from hfsbench.tuning.study.trial import best_trial
from hfsbench.tuning.taguchi.method import Taguchi


def report_page(outcome: Outcome) -> str:
    study = outcome.study
    return render_page(
        Path(__file__).with_suffix(".html"),
        title=f"Tuning {visible(study.algorithm.label)}",
        study=study,
        measure=study.measure,
        counted=counted,
        verdict=verdict(outcome),
        notes=notes(outcome),
        choices=choices_table(outcome),
        comparisons=comparisons_table(outcome),
        best_toml=best_toml(outcome),
        taguchi=_taguchi_section(outcome, outcome.taguchi) if outcome.taguchi else None,
        optuna=_optuna_section(outcome) if outcome.optuna else None,
        space=space_table(study.factors),
        fixed=spelled(study.fixed),
    )


def _taguchi_section(outcome: Outcome, taguchi: Taguchi) -> dict[str, Any]:
    factors = outcome.study.factors
    return {
        "plot": _image(main_effects(factors, taguchi)),
        "response": response_table(factors, taguchi),
        "design": design_table(outcome.study, taguchi),
        "confirmation": taguchi.confirmation,
        "best_row": best_trial(taguchi.rows),
    }


def _optuna_section(outcome: Outcome) -> dict[str, Any]:
    trials, rival = outcome.optuna, outcome.taguchi.choice if outcome.taguchi else None
    best = outcome.optuna_choice
    return {
        "history": _image(history(trials, best, rival.mean_rpd if rival else None, outcome.study.measure.title)),
        "importances": _image(importance_bars(outcome.importances)) if outcome.importances else None,
        "trials": trials_table(outcome.study, trials, best),
        "best": best,
        "count": sum(trial.state != "refused" for trial in trials),
        "pruned": sum(trial.state == "pruned" for trial in trials),
        "runs": outcome.costs["optuna"].runs,
        "saved": outcome.runs_saved,
    }


def _image(figure: Figure) -> str:
    return data_uri(figure_bytes(figure, "svg"))
