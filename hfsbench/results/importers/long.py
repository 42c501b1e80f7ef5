"""A table with a row per run."""

import numpy as np
import pandas as pd

from hfsbench.results.importers.further_columns import with_described
from hfsbench.results.importers.headings import (
    BOUNDS,
    bound_note,
    described_as,
    is_collection,
    is_other_measure,
    is_row_number,
    is_summary,
    is_time_limit,
    known_columns,
    value_columns,
)
from hfsbench.results.importers.objectives import missing_column, objective_of_headings, row_objectives, value_heading
from hfsbench.results.importers.sheet import Sheet
from hfsbench.results.store.schema import FAILURES, SCHEMA
from hfsbench.results.wording import counted, listed, number

_TEXTS = (
    *("instance_hash", "algorithm_name", "version", "fingerprint", "parameters", "budget", "cpu_model"),
    *("hfsbench_version", "error"),
)
_NUMBERS = ("evaluations", "cpu_seconds", "budget_seconds")
_STORED_PROPERTIES = ("machines", "kind", "has_skips", "permutation", "objective", "flow", "features")
_FAILED = (*FAILURES, "unsupported", "failed", "fail", "failure", "crashed", "crash", "killed", "infeasible")


def long_runs(sheet: Sheet, named_in: str | None, objective: str | None) -> tuple[pd.DataFrame, dict[str, str]]:
    """The frame and the properties of a `Source`. ``objective`` holds unless the column ``named_in`` names them."""
    known = with_described(sheet, known_columns(sheet.frame.columns))
    columns = value_columns(name for name in sheet.frame if name != named_in)
    for column in ("instance", "algorithm"):
        if column not in known:
            raise missing_column(sheet, column)
    _drop_footer(sheet, known)
    if "instance_hash" not in sheet.frame:
        _drop_averages(sheet, known["instance"])
    frame = pd.DataFrame({key: _names(sheet, known[key], key) for key in ("instance", "algorithm")})
    objective = objective or ("makespan" if named_in else objective_of_headings(sheet, columns))
    frame["objective"] = objectives = row_objectives(sheet, named_in, objective)
    headings = {name: value_heading(sheet, columns, name) for name in objectives.unique()}
    frame["status"], frame["value"] = _outcomes(sheet, known, objectives, headings)
    for column in _TEXTS:
        if column in sheet.frame:
            frame[column] = sheet.texts(column).remove_categories("")
    for column in _NUMBERS:
        if column in sheet.frame:
            frame[column] = sheet.numbers(column)
    limit = next((name for name in sheet.frame if is_time_limit(name) or name == "budget_seconds"), None)
    if limit and "budget" not in frame:
        frame["budget"] = _time_limits(sheet, limit)
    for column, kind in (("finished_at", "M"), ("deterministic", "b")):
        if column in sheet.frame and sheet.frame[column].dtype.kind == kind:
            frame[column] = sheet.frame[column].array
    frame["part"], frame["offset"] = 0, np.arange(len(frame))
    others = [name for name in sheet.frame if name not in [*known.values(), *headings.values()]]
    others = [name for name in others if not is_row_number(name)]
    others = [name for name in others if name not in SCHEMA.names or name in _STORED_PROPERTIES]
    properties = add_shared_columns(frame, sheet, known, others)
    if "instance_hash" in frame:
        frame["instance"] = _one_name_per_shop(frame)
    else:
        separate_namesakes(frame, properties)
    _note_repeats(sheet, frame)
    if "seed" not in frame:
        _note_settings(sheet, frame, [name for name in others if not is_other_measure(name)])
    return _without_references(sheet, frame), properties


def _without_references(sheet: Sheet, frame: pd.DataFrame) -> pd.DataFrame:
    """A table that was turned from a paper's has rows for "Optimal" as if it were an algorithm."""
    for name in [] if "instance_hash" in frame else frame["algorithm"].unique():
        column = described_as(name) or ""
        # One word alone, such as "best", is as likely the label of a setting.
        is_bound = column in BOUNDS and name.lower() not in ("best", "ref", "reference", "opt", "upper", "lower")
        if is_bound and not (is_own := frame["algorithm"] == name).all():
            sheet.notes.append(bound_note(name, column))
            stated = frame["value"].where(is_own).groupby([frame["objective"], frame["instance"]], observed=True)
            frame[column] = np.fmin(frame.get(column, np.nan), stated.transform("min"))
            frame = frame[~is_own].copy()
    return frame


def _time_limits(sheet: Sheet, heading: str) -> pd.Categorical:
    """As budgets in words, since the table does not say their unit."""
    return pd.Categorical(sheet.levels(heading)).rename_categories(
        lambda limit: f"a time limit of {limit if isinstance(limit, str) else number(limit)}"
    )


def add_shared_columns(frame: pd.DataFrame, sheet: Sheet, known: dict[str, str], others: list[str]) -> dict[str, str]:
    """Add the seed, the bounds and the instances' properties, which both layouts have. Returns the properties."""
    if "seed" in known:
        frame["seed"] = sheet.texts(known["seed"])
    for column in known.keys() & {"lower_bound", "best_known"}:
        values = sheet.numbers(known[column])
        frame[column] = np.where((values > 0) | ((values == 0) & (frame["objective"] != "makespan")), values, np.nan)
    sizes = {name: column for name, column in (("n", "jobs"), ("m", "stages")) if column in known}
    for column in sizes.values():
        frame[column] = sheet.levels(known[column])
    for name in others:
        frame[f"property {name}"] = sheet.levels(name)
    return {name: f"property {name}" for name in others} | sizes


def separate_namesakes(shared: pd.DataFrame, properties: dict[str, str]) -> None:
    """Instances that are numbered anew for each size or set, or have several flow rules, get that in their names."""
    # A class or a family may be the algorithm's instead.
    own = [key for key in ("instance", "algorithm") if key in shared]
    sets = [
        name
        for name in filter(is_collection, properties)
        if (shared.groupby(own)[properties[name]].nunique() > 1).any()
    ]
    for name in ("n", "m", "size", "Size", "flow", "Flow", *sets):
        if name in properties and (shared.groupby("instance")[properties[name]].nunique() > 1).any():
            sizes = shared[properties[name]].convert_dtypes().astype(str)
            shared["instance"] = shared["instance"].astype(str) + f" {name}=" + sizes


def _drop_averages(sheet: Sheet, heading: str) -> None:
    """An algorithm's mean over the instances is no further instance."""
    names = sheet.texts(heading)
    # Only names without a number are looked at, which keeps a million rows quick.
    words = names.categories[~names.categories.str.contains(r"\d")]
    if (dropped := names.isin(list(filter(is_summary, words)))).any() and not dropped.all():
        sheet.notes.append(f"Not read as runs: {sheet.unit} {listed(sheet.frame.index[dropped], 5)}.")
        sheet.frame = sheet.frame[~dropped]


def _drop_footer(sheet: Sheet, known: dict[str, str]) -> None:
    """Last rows that are totals of no algorithm, or a remark in the first cell."""
    dropped = []
    for place, row in sheet.frame.tail(10)[::-1].iterrows():
        is_total = is_summary(str(row.iloc[0])) and any(str(row[known[key]]) == "" for key in ("instance", "algorithm"))
        if not is_total and any(str(cell) for cell in row.iloc[1:]):
            break
        dropped.append(place)
    if dropped:
        sheet.frame = sheet.frame.iloc[: -len(dropped)]
        sheet.notes.append(f"Not read as runs: {sheet.unit} {listed(sorted(dropped))}.")


def _names(sheet: Sheet, heading: str, what: str) -> pd.Categorical:
    names = sheet.texts(heading)
    if (names == "").any():
        raise sheet.error(names == "", heading, f"the {what} is missing")
    spellings = names.categories[names.categories != ""]
    if len(alike := spellings[spellings.str.lower().duplicated(keep=False)]):
        sheet.notes.append(f"These {what}s differ only in case, and are kept apart: {listed(alike, 6)}.")
    return names


def _outcomes(
    sheet: Sheet, known: dict[str, str], objectives: pd.Categorical, headings: dict[str, str]
) -> tuple[pd.Categorical, np.ndarray]:
    """A run whose status is a failure has no result, whatever its value says."""
    outcomes = ["ok", "no result", *_FAILED]
    codes = np.zeros(len(sheet.frame), int)
    if "status" in known:
        stated = sheet.texts(known["status"])
        codes = pd.Index(outcomes).get_indexer(stated.categories.str.lower()).clip(0)[stated.codes]
    if "feasible" in known:
        stated = sheet.texts(known["feasible"])
        is_denied = stated.categories.str.lower().isin(["false", "no", "n", "0"])[stated.codes]
        codes[is_denied] = outcomes.index("infeasible")
    values = np.full(len(codes), np.nan)
    for name, heading in headings.items():
        values = np.fmin(values, sheet.values(heading, objectives, (codes == 0) & (objectives == name)))
    codes[np.isnan(values) & (codes == 0)] = 1
    return pd.Categorical.from_codes(codes, outcomes), values


def _one_name_per_shop(frame: pd.DataFrame) -> pd.Categorical:
    """An instance is its content: one shop gets one name, and two shops of one name get two."""
    pairs = frame.groupby(["instance", "instance_hash"], dropna=False, sort=False).ngroup().to_numpy()
    shops = frame[["instance", "instance_hash"]].drop_duplicates().astype(object)
    hashes = shops["instance_hash"].fillna(shops.groupby("instance")["instance_hash"].transform("first"))
    hashes = hashes.fillna(shops["instance"])
    names = shops["instance"].groupby(hashes).transform("min")
    clashing = hashes.groupby(names).transform("nunique") > 1
    return pd.Categorical(names.where(~clashing, names + "@" + hashes.map(lambda key: key[:8])))[pairs]


def _note_repeats(sheet: Sheet, frame: pd.DataFrame) -> None:
    keys = ["objective", "instance", "algorithm", "seed", "version", "parameters", "budget"]
    keys = [key for key in keys if key in frame]
    if "seed" in frame and (repeats := frame.duplicated(keys) & (frame["seed"] != "")).any():
        sheet.notes.append(
            f"An instance, algorithm and seed appear again in {counted(repeats.sum(), 'row')}, first in "
            f"{sheet.unit} {sheet.frame.index[repeats.argmax()]}. Each row counts as one more run."
        )


def _note_settings(sheet: Sheet, frame: pd.DataFrame, headings: list[str]) -> None:
    """Without seeds, rows that differ in a further column may be two settings of an algorithm, and not two runs."""
    runs = frame.groupby(["objective", "instance", "algorithm"], observed=True)
    if varying := [name for name in headings if (runs[f"property {name}"].nunique() > 1).any()]:
        sheet.notes.append(
            f"Rows of one algorithm on one instance differ in {listed(varying, 5)}, and are averaged as its runs. "
            "If they are different settings, give each a name of its own."
        )
