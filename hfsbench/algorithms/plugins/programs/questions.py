"""What a program may ask of its run: a line of words, and a line of numbers in answer. See docs/add-a-program.md."""

import json
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError, unknown
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.core.run import Run
from hfsbench.instances.instance import Instance

_WORDS = ("evaluate", "insertions", "swaps", "schedule", "call")


def answer(instance: Instance, run: Run, question: str) -> bytes:
    word, *rest = question.split() or [""]
    try:
        numbers = _call(instance, run, rest) if word == "call" else _priced(instance, run, word, rest)
    except (InputError, ScheduleError) as error:
        raise ScheduleError(f"the program's question {question!r:.80}: {error}") from None
    return f"{' '.join(map(str, numbers))}\n".encode()


def _priced(instance: Instance, run: Run, word: str, rest: list[str]) -> list[int]:
    if word not in _WORDS:
        raise unknown("question", word, _WORDS)
    try:
        numbers = list(map(int, rest))
    except ValueError:
        raise ScheduleError("it must hold whole numbers") from None
    if word == "evaluate":
        return [run.evaluate(numbers, partial=True)]
    if word == "schedule":
        pairs = np.zeros((*instance.times.shape, 2), np.int64)
        for operation in run.schedule(numbers):
            pairs[operation["job"], operation["stage"]] = operation["machine"], operation["start"]
        return pairs.ravel().tolist()
    if not numbers:
        raise ScheduleError("it needs a number, and then an order")
    return (run.insertions if word == "insertions" else run.swaps)(numbers[1:], numbers[0]).tolist()


def _call(instance: Instance, run: Run, words: list[str]) -> list[int]:
    name, *settings = words or [""]
    if name not in BUILTIN:
        raise unknown("built-in algorithm", name, BUILTIN)
    result = run.call(name, **{key: _value(text) for key, _, text in (each.partition("=") for each in settings)})
    return [round(result.value * instance.scale), *([] if result.order is None else result.order.tolist())]


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
