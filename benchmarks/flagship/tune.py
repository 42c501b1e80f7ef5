"""A Taguchi study of the flagship's parameters. Its main effects stand out of the noise with few runs."""

import hfsbench
from benchmarks.flagship.shops import generated

STUDY = {
    "algorithm": "ebb",
    "method": "taguchi",
    "train": generated(1),
    "test": generated(2),
    "budget": {"ms": "2*n*m"},
    "levels": {
        "hot": [0.06, 0.1, 0.17],
        "melting": [0.25, 0.45, 0.65],
        "melt_soft": [0.06, 0.1, 0.17],
        "melt_hot": [0.03, 0.06, 0.12],
        "melt_cold": [0.005, 0.015, 0.04],
    },
    "fixed": {"cold": 0.018, "softness": 8, "melt_hard": 0.025, "round_length": 15_000, "tabu": 0.15, "tenure": 12},
}

if __name__ == "__main__":
    print(hfsbench.tune(STUDY, "out/flagship-tuning").verdict)
