"""Whether a board's verdict depends on its seeds: `python -m benchmarks.board_seeds [BOARD]`.

The rivals run again under five sets of seeds that the board does not use. It resumes from out/board-seeds.
"""

import argparse
from pathlib import Path

import hfsbench
from hfsbench.platform.boards.board_runs import runs_table
from hfsbench.platform.boards.definition import load_board
from hfsbench.platform.session import RunSpec, Session

SETS = 5


def fresh_rankings(board, session):
    experiment = load_board(board).experiment
    for number in range(1, SETS + 1):
        rows = session.run_all(
            RunSpec(instance, algorithm, experiment.budget, seed + 100 * number * (not algorithm.deterministic))
            for algorithm in experiment.algorithms
            for instance in experiment.instances
            for seed in experiment.seeds_of(algorithm)
        )
        seeds = ", ".join(str(seed + 100 * number) for seed in experiment.seeds)
        yield seeds, hfsbench.rank(runs_table(experiment, rows, []))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("board", nargs="?", default="standard")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    rankings = {"the board's": hfsbench.leaderboard(options.board, workers=options.workers).ranking}
    with Session(Path("out", "board-seeds", Path(options.board).stem), workers=options.workers) as session:
        rankings |= fresh_rankings(options.board, session)
    print("| Seeds | Order | Verdict |\n|---|---|---|")
    winners = {}
    for seeds, ranking in rankings.items():
        print(f"| {seeds} | {', '.join(ranking.algorithms.algorithm)} | {ranking.verdict.partition(' Read this')[0]} |")
        for pair in ranking.pairs.itertuples():
            winners.setdefault(frozenset((pair.first, pair.second)), set()).add(pair.winner)
    varying = [pair for pair, found in winners.items() if len(found) > 1]
    flipped = sum(len(found - {None}) > 1 for found in winners.values())
    print(f"\nOf {len(winners)} pairs, {len(winners) - len(varying)} have one outcome, and {flipped} have two winners.")
    print("Outcomes vary among:", ", ".join(sorted(frozenset().union(*varying))) or "none")


if __name__ == "__main__":
    main()
