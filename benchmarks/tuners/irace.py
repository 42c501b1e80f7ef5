"""irace (Debian's r-cran-irace) on a study's space, instances and number of runs."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.space import Factor

# From the settings, the place of a training instance and a seed.
Cost = Callable[[dict[str, Any], int, int], float]


def irace_choice(study: Study, cost: Cost) -> tuple[dict[str, Any], int]:
    """Its best settings, and the runs that it took."""
    with tempfile.TemporaryDirectory() as folder:
        _write_space(study, Path(folder))
        terms = Path(__file__).with_name("race.R"), folder, len(study.train), study.runs, study.seed
        command = ["Rscript", *map(str, terms)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as race:
            costs, runs = [], 0
            for line in race.stdout:
                match line.split():
                    case ["@", "run", place, seed, *values]:
                        costs.append(cost(_settings(study, values), int(place), int(seed)))
                    case ["@", "wait"]:
                        print(*costs, sep="\n", file=race.stdin, flush=True)
                        costs, runs = [], runs + len(costs)
                    case ["@", "best", *values]:
                        return _settings(study, values), runs
    raise RuntimeError("irace ended without a choice")


def _write_space(study: Study, folder: Path) -> None:
    (folder / "parameters.txt").write_text("".join(map(_declaration, study.factors)))
    defaults = [str(each.default) if each.matters(study.defaults) else "NA" for each in study.factors]
    (folder / "defaults.txt").write_text(f"{' '.join(study.defaults)}\n{' '.join(defaults)}\n")


def _declaration(factor: Factor) -> str:
    if span := factor.span:
        domain = f"{'i' if factor.whole else 'r'}{',log' if span.log else ''} ({span.low}, {span.high})"
    else:
        domain = f"c ({', '.join(factor.levels)})"
    terms = [f"{name} %in% c({', '.join(map(repr, values))})" for name, values in factor.when.items()]
    return f'{factor.name} "" {domain}{" | " if terms else ""}{" & ".join(terms)}\n'


def _settings(study: Study, values: list[str]) -> dict[str, Any]:
    return {factor.name: _value(factor, text) for factor, text in zip(study.factors, values, strict=True)}


def _value(factor: Factor, text: str) -> Any:
    if text == "NA":
        return factor.default
    return text if factor.span is None else round(float(text)) if factor.whole else float(text)
