"""The flagship with one part taken out at a time, on generated shops that tuning has not seen."""

import hfsbench
from benchmarks.flagship.shops import generated
from hfsbench.results.store.reader import read_runs

OUT = "out/flagship-ablation"
VARIANTS = {
    "ebb": {},
    "decoded from the front only": {"front": 1},
    "the makespan in place of the soft maximum": {"softness": 0},
    "no second phase": {"melting": 0},
    "no tabu search": {"tabu": 0},
    "neither of the two": {"melting": 0, "tabu": 0},
    "one long round": {"round_length": 1e12},
}

if __name__ == "__main__":
    algorithms = [{"name": "ebb", "label": label, **settings} for label, settings in VARIANTS.items()]
    experiment = {"instances": generated(*range(3, 18)), "algorithms": [*algorithms, "ig"], "seeds": 1}
    hfsbench.sweep(experiment | {"budget": {"ms": "2*n*m"}}, OUT)
    found = read_runs(OUT).pivot(index="instance", columns="algorithm", values="makespan")
    rise = 100 * (found.div(found["ebb"], axis=0) - 1)
    print("| Variant | Mean above `ebb` | Standard error | Worse on | Better on |\n|---|---|---|---|---|")
    for label in [*list(VARIANTS)[1:], "ig"]:
        column = rise[label]
        print(f"| {label} | {column.mean():+.2f}% | {column.sem():.2f} | {(column > 0).sum()} | {(column < 0).sum()} |")
