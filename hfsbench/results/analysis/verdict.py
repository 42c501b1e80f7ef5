"""The verdict, in at most three sentences: who leads, who follows, and what undermines that."""

from collections.abc import Sequence

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.doubts import Doubt, caution
from hfsbench.results.analysis.significance import ALPHA, Pair
from hfsbench.results.wording import counted, listed, visible

_MOST_LETTERS = 60
_METHOD = f"Wilcoxon tests with Holm's correction, at the {ALPHA:.0%} level"
_ALIKE, _TOO_FEW = "cannot be told apart from {}", "differs from {} on too few instances for a test"


def beaten_by(pairs: list[Pair[int]], algorithms: int) -> list[set[int]]:
    """For each algorithm, those that it beats."""
    beaten: list[set[int]] = [set() for _ in range(algorithms)]
    for pair in pairs:
        if pair.winner is not None:
            beaten[pair.winner].add(pair.first + pair.second - pair.winner)
    return beaten


def verdict(comparison: Comparison, pairs: list[Pair[int]], doubts: Sequence[Doubt]) -> str:
    return " ".join(filter(None, [*_outcome(comparison, pairs), caution(doubts)]))


def _outcome(comparison: Comparison, pairs: list[Pair[int]]) -> list[str]:
    outcomes, measure = comparison.outcomes, comparison.measure
    names = [visible(name) for name in outcomes.names]
    instances = outcomes.contested or len(comparison.instances)
    left_out = len(comparison.runs.instances) - instances
    scope = f"On {counted(instances, 'instance')}" + f" ({left_out:,} more left out)" * bool(left_out)
    scope += "" if measure.objective == "makespan" else f", by the {measure.title}"
    if not outcomes.contested:
        mean = f"a mean {measure.name} of {comparison.deviation[:, 0].mean():z.2f}%"
        return [f"{scope}, {visible(comparison.names[0])} has {mean}, and there is no other algorithm to compare with."]
    if not outcomes.separating:
        return [f"{scope}, {_some(names, 'all the {} algorithms')} tie everywhere."]
    if all(pair.is_too_few for pair in pairs):
        most = max(pair.test.separating for pair in pairs)
        needed = min(pair.needed for pair in pairs if pair.test.separating == most)
        return [
            f"{scope}, {outcomes.separating:,} of which separate the algorithms, no pair could have had a winner.",
            f"Those are too few: a pair must differ on at least {needed} instances, and none does on more than {most}.",
        ]
    if outcomes.separating < instances:
        scope += f", {outcomes.separating:,} of which separate the algorithms"
    everyone = list(range(len(names)))
    leader = _leader(everyone, pairs)
    first = f"{scope}, {names[leader]} {_record(leader, pairs, names)} ({_METHOD})."
    return [first, _of_the_rest([at for at in everyone if at != leader], pairs, names)]


def _of_the_rest(rest: list[int], pairs: list[Pair[int]], names: list[str]) -> str:
    own = [pair for pair in pairs if pair.first in rest and pair.second in rest]
    if not own:
        return ""
    leader, beaten = _leader(rest, own), beaten_by(own, len(names))
    sentence = f"Of the rest, {names[leader]} {_record(leader, own, names)}"
    last = [at for at in rest if all(at in beaten[other] for other in rest if other != at)]
    return f"{sentence}; {names[last[0]]} is beaten by them all." if last and len(rest) > 2 else f"{sentence}."


def _leader(among: list[int], pairs: list[Pair[int]]) -> int:
    """The one with the fewest defeats, then the most wins, then the best place in the table."""
    beaten = beaten_by(pairs, max(among) + 1)
    return min(among, key=lambda at: (sum(at in own for own in beaten), -len(beaten[at])))


def _record(leader: int, pairs: list[Pair[int]], names: list[str]) -> str:
    rivals: dict[str, list[str]] = {words: [] for words in ("beats {}", "is beaten by {}", _ALIKE, _TOO_FEW)}
    for pair in pairs:
        if leader in (pair.first, pair.second):
            undecided = _TOO_FEW if pair.is_too_few else _ALIKE
            words = undecided if pair.winner is None else "beats {}" if pair.winner == leader else "is beaten by {}"
            rivals[words].append(names[pair.first + pair.second - leader])
    found = {words: own for words, own in rivals.items() if own}
    count = "all {} others" if len(found) == 1 else "{} others"
    *clauses, last = (words.format(_some(own, count)) for words, own in found.items())
    return f"{', '.join(clauses)}, and {last}" if clauses else last


def _some(names: list[str], count: str) -> str:
    """The names, or else their number where they would make a sentence hard to read."""
    is_short = len(names) == 1 or (len(names) <= 4 and len("".join(names)) <= _MOST_LETTERS)
    return listed(names) if is_short else count.format(len(names))
