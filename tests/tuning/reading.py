import optuna
from optuna_dashboard._storage_url import get_storage


def stored_trials(out):
    """As `optuna-dashboard optuna.log` finds them."""
    return optuna.load_study(study_name=None, storage=get_storage(str(out / "optuna.log"))).trials


def of_optuna(trials):
    return trials[trials.method == "optuna"]
