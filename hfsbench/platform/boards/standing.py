"""What `leaderboard` gives back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from hfsbench.platform.boards.definition import Board
from hfsbench.platform.plans.summary import Summary
from hfsbench.results.analysis.doubts import caution
from hfsbench.results.analysis.ranking import Ranking, findings_of
from hfsbench.results.analysis.significance import DECIMALS, Pair
from hfsbench.results.wording import listed

_OUTCOMES = {"better": "is significantly better than", "worse": "is significantly worse than"}
_OUTCOMES |= {"undecided": "cannot be told apart from", "too few": "differs on too few instances for a test from"}


class Contest(NamedTuple):
    """What a standing came from. ``summary`` is of the runs that were made here, if there were any."""

    board: Board
    folder: Path
    summary: Summary | None


@dataclass(frozen=True, eq=False, repr=False)
class Standing:
    """Where the newcomers stand on a board, as `leaderboard` returns it. Printing it gives a sentence on each.

    Attributes:
        ranking: The `Ranking` of all the board's algorithms.
        runs: A DataFrame with a row for each run, shipped or made here. `rank` and `report` take it.
        new_bests: A dict for each result that beats a best known value, with ``instance``, ``algorithm``, ``seed``,
            ``value``, ``makespan``, ``best_known``, its ``source``, and the ``file`` that holds the schedule.
        notes: Sentences that say where the rivals' results are from.
    """

    ranking: Ranking
    runs: pd.DataFrame
    new_bests: list[dict[str, Any]]
    notes: list[str]
    _contest: Contest

    @property
    def failed(self) -> int:
        """How many runs failed."""
        return self._contest.summary.failed if self._contest.summary else 0

    @property
    def newcomers(self) -> list[dict[str, Any]]:
        """A dict for each newcomer, with ``algorithm``, ``place`` (``None`` without results) and ``mean_rpd``.

        Its ``against`` has a dict for each other algorithm, with ``rival``, ``wins``, ``ties``, ``losses``, ``p_holm``
        and ``outcome``: "better", "worse", or "undecided", which includes too few instances for a test.
        """
        return [self._newcomer(label) for label in self._contest.board.newcomers]

    def to_dict(self) -> dict[str, Any]:
        """The standing as plain data.

        Returns:
            What ``hfsbench leaderboard --json`` prints: the ranking's data, the board's terms and the newcomers.
        """
        experiment = self._contest.board.experiment
        return self.ranking.to_dict() | {
            "board": self._contest.board.name,
            "budget": experiment.budget.to_dict(),
            "seeds": experiment.seeds,
            "newcomers": self.newcomers,
            "new_bests": self.new_bests,
            "notes": [*self.ranking.notes, *self.notes],
            "failed": self.failed,
        }

    def __str__(self) -> str:
        sentences = "\n".join(map(self._sentence, self.newcomers))
        return f"{sentences} {caution(findings_of(self.ranking).doubts)}".strip() if sentences else self.ranking.verdict

    def __repr__(self) -> str:
        return f"<Standing on {self._contest.board.name}: {self}>"

    def _newcomer(self, label: str) -> dict[str, Any]:
        findings = findings_of(self.ranking)
        records = {record["algorithm"]: record for record in findings.standings}
        if label not in findings.comparison.names:
            return {"algorithm": label, "place": None, "mean_rpd": None, "against": []}
        key = "mean_rank" if findings.comparison.outcomes.failures_count else "mean_rpd"
        figures = [record[key] for record in records.values() if record[key] is not None]
        place = 1 + sum(round(figure - records[label][key], DECIMALS) < 0 for figure in figures)
        against = [_against(rival, pair, side) for rival, pair, side in self._pairs_of(label)]
        return {"algorithm": label, "place": place, "mean_rpd": records[label]["mean_rpd"], "against": against}

    def _pairs_of(self, label: str) -> list[tuple[str, Pair[int], int]]:
        """The newcomer's pairs, each with the rival's name and the newcomer's own column."""
        findings = findings_of(self.ranking)
        names = findings.comparison.outcomes.names
        own = names.index(label)
        pairs = (pair for pair in findings.pairs if own in (pair.first, pair.second))
        return [(names[pair.first + pair.second - own], pair, own) for pair in pairs]

    def _sentence(self, newcomer: dict[str, Any]) -> str:
        label = newcomer["algorithm"]
        if newcomer["place"] is None:
            return f"{label} has no place, since it lacks the results to compare."
        too_few = {rival for rival, pair, _ in self._pairs_of(label) if pair.is_too_few}
        outcomes = {test["rival"]: test["outcome"] for test in newcomer["against"]} | dict.fromkeys(too_few, "too few")
        clauses = [
            f"{words} {listed(rivals)}"
            for outcome, words in _OUTCOMES.items()
            if (rivals := [rival for rival in outcomes if outcomes[rival] == outcome])
        ]
        averaged = len(findings_of(self.ranking).comparison.instances)
        total = len(self._contest.board.experiment.instances)
        scope = f" on only {averaged:,} of the board's {total:,} instances" if averaged < total else ""
        mean = f"a mean {self.ranking.measure} of {newcomer['mean_rpd']:z.2f}%{scope}"
        opening = f"{label} is in place {newcomer['place']} of {len(outcomes) + 1}, with {mean}."
        return f"{opening} It {'; it '.join(clauses)}." if clauses else opening


def contest_of(standing: Standing) -> Contest:
    return standing._contest


def _against(rival: str, pair: Pair[int], own: int) -> dict[str, Any]:
    wins, losses = (pair.test.wins, pair.test.losses)[:: 1 if pair.first == own else -1]
    outcome = "undecided" if pair.winner is None else "better" if pair.winner == own else "worse"
    counts = {"wins": wins, "ties": pair.test.ties, "losses": losses}
    return {"rival": rival, **counts, "p_holm": pair.p_holm, "outcome": outcome}
