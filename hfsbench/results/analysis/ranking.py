"""`rank`: who beats whom."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from hfsbench._errors import unknown
from hfsbench.files import format_versions
from hfsbench.results.analysis.budgets import BudgetChoice
from hfsbench.results.analysis.caveats import caveats, left_out_instances, shortfalls
from hfsbench.results.analysis.comparison import Comparison, compare
from hfsbench.results.analysis.divisions import Division, for_each_division
from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import group
from hfsbench.results.analysis.loading import Results, load_source, runs_of
from hfsbench.results.analysis.measures import finite
from hfsbench.results.analysis.reference import REFERENCES, new_bests, refuse_impossible
from hfsbench.results.analysis.significance import ALPHA
from hfsbench.results.analysis.verdict import verdict
from hfsbench.results.importers.source import Source

_OF_A_TEST = ("wins", "ties", "losses", "p", "effect")
_PAIR_COLUMNS = (
    "first",
    "second",
    *_OF_A_TEST,
    "mean_difference",
    "p_holm",
    "winner",
    "too_few",
    "difference_interval",
)


def rank(
    source: Results,
    *,
    reference: str = "table",
    algorithms: Sequence[str] | None = None,
    all_versions: bool = False,
    budget: BudgetChoice = None,
    objective: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "Ranking":
    """Rank algorithms by their RPD, or their RDI for tardiness, and test which beats which.

    Args:
        source: A result folder, a table file or a DataFrame.
        reference: What deviations are from: "table" (the best of these results), "best-known" or "lower-bound".
        algorithms: Take only these labels.
        all_versions: Whether to take the older versions of a label too, as ``label@1``, ``label@2`` and so on.
        budget: Which of several budgets to rank, as ``{"seconds": 2}`` or "seconds=2". By default the first.
        objective: Which of several objectives to rank: by default the first of "makespan", "flowtime" and
            "tardiness". It also says what a table holds, if the table does not.
        sheet: The sheet of a workbook.
        decimal: A table's decimal mark: "point" or "comma".
        encoding: A table's code page.

    Returns:
        A `Ranking`.

    Raises:
        InputError: The results cannot be read, there is nothing to compare, or a value is under a lower bound.
    """
    options: dict[str, Any] = {"reference": reference, "algorithms": algorithms, "all_versions": all_versions}
    options |= {"budget": budget, "objective": objective, "sheet": sheet, "decimal": decimal, "encoding": encoding}
    return next(rankings(source, **options))[1]


def rankings(
    results: Results | Source,
    *,
    reference: str = "table",
    algorithms: Sequence[str] | None = None,
    all_versions: bool = False,
    budget: BudgetChoice = None,
    objective: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Iterator[tuple[Division, "Ranking"]]:
    """As `rank`, but with a ranking for each objective and budget."""
    if reference not in REFERENCES:
        raise unknown("reference", reference, REFERENCES)

    def ranked(source: Source) -> Ranking:
        runs = runs_of(source, algorithms, all_versions)
        refuse_impossible(runs)
        return Ranking(compare(runs, reference))

    whole = load_source(results, objective, sheet=sheet, decimal=decimal, encoding=encoding)
    return for_each_division(whole, objective, budget, ranked)


class Ranking:
    """Who beats whom, as `rank` returns it.

    Attributes:
        verdict: The outcome, in up to three sentences.
        notes: Sentences on whatever was left out or was not equal.
        verified: False for an outside table, whose schedules hfsbench has not checked.
        objective: The objective that was ranked.
        measure: "RPD" or "RDI". Figures keep their names, such as ``mean_rpd``, under either.
    """

    def __init__(self, comparison: Comparison) -> None:
        self._findings = Findings(comparison)
        self.verdict = verdict(comparison, self._findings.pairs, self._findings.doubts)
        self.notes = caveats(comparison, self._findings.doubts)
        self.verified = comparison.runs.source.verified
        self.objective = comparison.measure.objective
        self.measure = comparison.measure.name

    @property
    def algorithms(self) -> pd.DataFrame:
        """A DataFrame with a row of figures for each algorithm, the best first."""
        return pd.DataFrame(self._findings.standings)

    @property
    def pairs(self) -> pd.DataFrame:
        """A DataFrame with each pair's test, seen from ``first``. ``winner`` is ``None`` where neither wins."""
        records = self._pair_records()
        winners = pd.Series([record["winner"] for record in records], dtype=object)
        return pd.DataFrame(records, columns=_PAIR_COLUMNS).assign(winner=winners)

    def by(self, *properties: str, figure: str = "mean_rpd") -> pd.DataFrame:
        """Show one figure for groups of instances, as in ``by("n", "m", figure="mean_rank")``.

        Args:
            *properties: What to group by, such as "n", "m", "kind" or "instance". By default "n" and "m".
            figure: "mean_rpd", "median_rpd", "best_rpd", "mean_rank" or "reached".

        Returns:
            A DataFrame with a row for each group and a column for each algorithm.

        Raises:
            InputError: A property or the figure is unknown.
        """
        groups = group(self._findings.comparison, properties or None) or group(self._findings.comparison, "instance")
        assert groups
        if figure not in groups.figures:
            raise unknown("figure", figure, groups.figures)
        index = pd.DataFrame(groups.levels, columns=groups.properties).set_index(groups.properties).index
        return pd.DataFrame(groups.figures[figure], index, self._findings.comparison.names)

    def to_dict(self, *, by: Sequence[str] | None = None) -> dict[str, Any]:
        """The ranking as plain data.

        Args:
            by: The properties for its ``groups``. By default "n" and "m".

        Returns:
            What ``hfsbench rank --json`` prints. A figure that does not exist is ``None``, never NaN.

        Raises:
            InputError: A property is unknown.
        """
        comparison = self._findings.comparison
        groups = group(comparison, by)
        return {
            **format_versions.RANKING.stamp,
            "verdict": self.verdict,
            "notes": list(self.notes),
            "verified": self.verified,
            **comparison.measure.to_dict(),
            "reference": comparison.reference_kind,
            "instances": len(comparison.instances),
            "separating_instances": comparison.outcomes.separating,
            "alpha": ALPHA,
            "algorithms": [dict(record) for record in self._findings.standings],
            "friedman": asdict(self._findings.friedman),
            "anova": asdict(self._findings.anova),
            "blocked_anova": asdict(self._findings.blocked_anova),
            "pairs": self._pair_records(),
            "groups": groups.records(comparison.names) if groups else [],
            "left_out": {"instances": left_out_instances(comparison), "causes": shortfalls(comparison)},
            "new_bests": new_bests(comparison.runs),
        }

    def __repr__(self) -> str:
        return f"<Ranking: {self.verdict}>"

    def _pair_records(self) -> list[dict[str, Any]]:
        findings = self._findings
        names = findings.comparison.outcomes.names
        return [
            {"first": names[pair.first], "second": names[pair.second]}
            | {key: getattr(pair.test, key) for key in _OF_A_TEST}
            | {"mean_difference": finite(pair.test.mean_difference)}
            | {"p_holm": pair.p_holm, "winner": None if pair.winner is None else names[pair.winner]}
            | {"too_few": pair.is_too_few, "difference_interval": interval and list(interval)}
            for pair, interval in zip(findings.pairs, findings.difference_intervals, strict=True)
        ]


def findings_of(ranking: Ranking) -> Findings:
    """The inner interface, for the report and the commands."""
    return ranking._findings
