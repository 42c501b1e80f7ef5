"""What `leaderboard` gives back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from hfsbench.platform.boards.definition import Board
from hfsbench.platform.plans.summary import Summary
from hfsbench.results.analysis.ranking import Ranking, findings_of
from hfsbench.results.wording import listed

_OUTCOMES = {"better": "is significantly better than", "worse": "is significantly worse than"}
_OUTCOMES |= {"undecided": "cannot be told apart from"}


class Contest(NamedTuple):
    """What a standing came from. ``summary`` is of the runs that were made here, if there were any."""

    board: Board
    folder: Path
    summary: Summary | None


@dataclass(frozen=True, eq=False, repr=False)
class Standing:
    """``runs`` has a row per run, shipped or made here, and `report` takes it. ``notes`` say where they are from.

    Each of ``new_bests`` names the file with its schedule.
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
        """Each one's place, and its test against every other algorithm. One with no results has the place None."""
        return [self._newcomer(label) for label in self._contest.board.newcomers]

    def to_dict(self) -> dict[str, Any]:
        """What ``rank --json`` prints, and the board's own facts."""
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
        return "\n".join(map(self._sentence, self.newcomers)) or self.ranking.verdict

    def __repr__(self) -> str:
        return f"<Standing on {self._contest.board.name}: {self}>"

    def _newcomer(self, label: str) -> dict[str, Any]:
        means = {row["algorithm"]: row["mean_rpd"] for row in self.ranking.algorithms.to_dict("records")}
        if label not in means:
            return {"algorithm": label, "place": None, "mean_rpd": None, "against": []}
        place = 1 + sum(round(mean - means[label], 9) < 0 for mean in means.values())
        pairs = {frozenset((row["first"], row["second"])): row for row in self.ranking.pairs.to_dict("records")}
        against = [_against(label, rival, pairs[frozenset((label, rival))]) for rival in means if rival != label]
        return {"algorithm": label, "place": place, "mean_rpd": means[label], "against": against}

    def _sentence(self, newcomer: dict[str, Any]) -> str:
        if newcomer["place"] is None:
            return f"{newcomer['algorithm']} has no place, since it lacks the results to compare."
        clauses = [
            f"{words} {listed(rivals)}"
            for outcome, words in _OUTCOMES.items()
            if (rivals := [test["rival"] for test in newcomer["against"] if test["outcome"] == outcome])
        ]
        compared, total = (
            len(findings_of(self.ranking).comparison.instances),
            len(self._contest.board.experiment.instances),
        )
        scope = f", on only {compared:,} of the board's {total:,} instances" if compared < total else ""
        place = f"is in place {newcomer['place']} of {len(newcomer['against']) + 1}"
        mean = f"a mean {self.ranking.measure} of {newcomer['mean_rpd']:z.2f}%"
        opening = f"{newcomer['algorithm']} {place}, with {mean}{scope}."
        return f"{opening} It {'; it '.join(clauses)}." if clauses else opening


def contest_of(standing: Standing) -> Contest:
    return standing._contest


def _against(label: str, rival: str, pair: dict[str, Any]) -> dict[str, Any]:
    wins, losses = (pair["wins"], pair["losses"])[:: 1 if pair["first"] == label else -1]
    outcome = {label: "better", rival: "worse"}.get(pair["winner"], "undecided")
    counts = {"wins": wins, "ties": pair["ties"], "losses": losses}
    return {"rival": rival, **counts, "p_holm": pair["p_holm"], "outcome": outcome}
