"""What a study found, in sentences."""

from hfsbench.results.analysis.significance import ALPHA
from hfsbench.results.wording import counted, p_phrase
from hfsbench.tuning.check import Check
from hfsbench.tuning.outcome import Outcome

METHODS = {"taguchi": "Taguchi", "optuna": "Optuna"}
TITLES = {"defaults": "the defaults", "taguchi": "Taguchi's choice", "optuna": "Optuna's choice"}


def finding(check: Check) -> str | None:
    """What Optuna does to Taguchi's choice: "confirms", "replaces" or "undecided". None without both."""
    if not METHODS.keys() <= check.contenders.keys():
        return None
    taguchi, optuna = check.contenders["taguchi"], check.contenders["optuna"]
    if comparison := check.between("taguchi", "optuna"):
        winner = "taguchi" if taguchi.settings == optuna.settings else comparison.winner
    else:
        winner = None if taguchi.error and optuna.error else "optuna" if taguchi.error else "taguchi"
    return {"taguchi": "confirms", "optuna": "replaces", None: "undecided"}[winner]


def verdict(outcome: Outcome) -> str:
    check = outcome.check
    costs = " and ".join(
        f"{METHODS[method]} took {counted(cost.runs, 'run')} ({cost.evaluations:,} evaluations)"
        for method, cost in outcome.costs.items()
    )
    if (found := finding(check)) is None:
        (method,) = check.contenders.keys() - {"defaults"}
        return f"{_against_defaults(outcome, method)}; {costs}."
    claim = {
        "confirms": "Optuna confirms Taguchi's choice",
        "replaces": "Optuna replaces Taguchi's choice",
        "undecided": "Optuna's choice and Taguchi's cannot be told apart",
    }[found]
    sentence = f"{claim} ({_evidence(outcome, 'optuna', 'taguchi')}); {costs}."
    better = check.best if check.best in METHODS else "taguchi" if found == "confirms" else "optuna"
    return f"{sentence} {_against_defaults(outcome, better)}."


def notes(outcome: Outcome) -> list[str]:
    """What a reader must know before trusting the verdict."""
    check, taguchi, said = outcome.check, outcome.taguchi, []
    held_out, pairs = len(outcome.study.test), len(check.comparisons)
    if pairs and pairs * 2 * 0.5**held_out >= ALPHA:
        said.append(f"With {counted(held_out, 'held-out instance')}, no difference can be significant: hold out more.")
    said += _about_the_best(outcome)
    if failed := [trial for trial in outcome.trials if trial.state == "failed"]:
        said.append(f"{len(failed):,} of {counted(len(outcome.trials), 'trial')} failed; the first: {failed[0].error}")
    if refused := [trial for trial in outcome.trials if trial.state == "refused"]:
        settings = counted(len(refused), "setting")
        said.append(f"The algorithm refused {settings}, which cost no trial; the first: {refused[0].error}")
    if taguchi and taguchi.choice and taguchi.confirmation.error:
        said.append(f"Taguchi's predicted levels failed ({taguchi.confirmation.error}), so its choice is its best row.")
    said += [
        f"{_capital(TITLES[name])} failed in the check: {contender.error}"
        for name, contender in check.contenders.items()
        if contender.error
    ]
    said += [
        f"{_capital(TITLES[str(pair.winner)])} did better than {TITLES[loser]} by the test's ranks, "
        "but not in the mean: a few instances weigh the other way."
        for pair in check.comparisons
        if pair.means_disagree
        for loser in {pair.first, pair.second} - {pair.winner}
    ]
    means = [trial.mean_rpd for trial in outcome.trials if not trial.error]
    if len(means) > 1 and len(set(means)) == 1:
        said.append("Every setting did equally well in training: try harder instances or a smaller budget.")
    return said


def _about_the_best(outcome: Outcome) -> list[str]:
    check = outcome.check
    if (best := check.best) is None:
        return []
    if outcome.study.first_release:
        return [
            "Release 0.1.0 began this study, so best.toml holds the best on the held-out instances. "
            f"Its {outcome.study.measure.name} there is likely lower than on new ones."
        ]
    if check.preferred and check.preferred[0] != best:
        return [f"best.toml holds {TITLES[best]}, since the best in training failed on a held-out instance."]
    return [
        f"best.toml holds {TITLES[best]}, the best in training, but {TITLES[pair.winner]} did better in the check."
        for pair in check.comparisons
        if pair.winner and pair.winner != best and best in (pair.first, pair.second)
    ]


def _against_defaults(outcome: Outcome, method: str) -> str:
    comparison = outcome.check.between(method, "defaults")
    if comparison is None:
        claim = "cannot be compared with"
    else:
        claim = {method: "beats", "defaults": "is worse than", None: "cannot be told apart from"}[comparison.winner]
    return f"{TITLES[method]} {claim} the defaults ({_evidence(outcome, method, 'defaults')})"


def _evidence(outcome: Outcome, first: str, second: str) -> str:
    check = outcome.check
    one, other = check.contenders[first], check.contenders[second]
    if (comparison := check.between(first, second)) is None:
        return f"{TITLES[first if one.error else second]} failed on a held-out instance"
    if one.settings == other.settings:
        return "their values are the same"
    held_out = counted(len(one.rpds), "held-out instance")
    means = f"mean {outcome.study.measure.title} {one.mean_rpd:.3f}% against {other.mean_rpd:.3f}%"
    if comparison.is_too_few:
        return f"{means} on {held_out}, of which {comparison.test.separating} separate them: too few for a test"
    return f"{means} on {held_out}, {p_phrase(comparison.p_holm)}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
