"""The pairwise tests, and the one sentence that sums them up."""

from collections.abc import Iterator

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.significance import ALPHA, Pair, pairwise_tests
from hfsbench.results.wording import counted, listed, visible

_MOST_NAMES = 4


def compare_pairs(comparison: Comparison) -> list[Pair[int]]:
    """Between the columns of a comparison. A pair's ``first`` has the lower mean deviation."""
    return pairwise_tests(dict(enumerate(comparison.deviation.T)))


def beaten_by(pairs: list[Pair[int]], algorithms: int) -> list[set[int]]:
    """For each algorithm, those that it beats."""
    beaten: list[set[int]] = [set() for _ in range(algorithms)]
    for pair in pairs:
        if pair.winner is not None:
            beaten[pair.winner].add(pair.first + pair.second - pair.winner)
    return beaten


def verdict(comparison: Comparison, pairs: list[Pair[int]]) -> str:
    names, instances = [visible(name) for name in comparison.names], len(comparison.instances)
    left_out = len(comparison.runs.instances) - instances
    scope = f"On {counted(instances, 'instance')}" + (f" ({left_out:,} more left out)" if left_out else "")
    measure = comparison.measure
    scope += "" if measure.objective == "makespan" else f", by the {measure.title}"
    mean = f"{comparison.deviation[:, 0].mean():z.2f}%"
    if not pairs:
        alone = "there is no other algorithm to compare it with"
        return f"{scope}, {names[0]} has a mean {measure.name} of {mean}, and {alone}."
    if all(pair.test.ties == instances for pair in pairs):
        return f"{scope}, {listed(names)} tie everywhere and cannot be told apart."
    # The lowest p that the test can give is that of one algorithm winning on every instance.
    if len(pairs) * 2.0 ** (1 - instances) >= ALPHA and not any(pair.winner is not None for pair in pairs):
        leaders = [names[0], *(names[p.second] for p in pairs if p.first == 0 and not round(p.test.mean_difference, 9))]
        return (
            f"{scope}, {listed(leaders)} {'has' if len(leaders) == 1 else 'share'} the lowest mean {measure.name} "
            f"({mean}), but with so few instances {listed(names)} cannot be told apart."
        )
    beaten = beaten_by(pairs, len(names))
    clauses = filter(None, (_clause(tier, beaten, names) for tier in _tiers(beaten)))
    return f"{scope}, {'; '.join(clauses)} (Wilcoxon tests with Holm's correction, at the {ALPHA:.0%} level)."


def _tiers(beaten: list[set[int]]) -> Iterator[range]:
    """Cut the ranking wherever everyone above beats everyone below."""
    start = 0
    for cut in range(1, len(beaten) + 1):
        if all(beaten[above].issuperset(range(cut, len(beaten))) for above in range(cut)):
            yield range(start, cut)
            start = cut


def _clause(tier: range, beaten: list[set[int]], names: list[str]) -> str:
    members, below = listed(names[tier.start : tier.stop]), names[tier.stop :]
    rest = listed(below) if len(below) <= _MOST_NAMES else f"the remaining {len(below)}"
    if len(tier) == 1:
        return f"{members} beats {rest}" if below else ""
    winners: dict[tuple[int, ...], list[str]] = {}
    for above in tier:
        if lost := tuple(sorted(beaten[above].intersection(tier))):
            winners.setdefault(lost, []).append(names[above])
    if not winners:
        return f"{members} cannot be told apart" + (f", and beat {rest}" if below else "")
    inside = [
        f"{listed(own)} {'beats' if len(own) == 1 else 'each beat'} {listed(names[at] for at in lost)}"
        for lost, own in winners.items()
    ]
    if len(inside) > _MOST_NAMES:
        more = sum(len(lost) * len(own) for lost, own in list(winners.items())[2:])
        inside[2:] = [f"{more} more pairs differ"]
    if sum(len(lost) * len(own) for lost, own in winners.items()) < len(tier) * (len(tier) - 1) // 2:
        inside.append("the other pairs cannot be told apart")
    opening = f"{members} beat {rest}, and among them " if below else ""
    return opening + "; ".join(inside)
