"""Try: hfsbench solve taillard:ta001 --algorithm iterated_greedy.py:iterated_greedy"""

import math
import random


def iterated_greedy(instance, run, removed: int = 4, temperature: float = 0.04):
    """Start with NEH. Then take some jobs out, put each back at its best place, and accept as annealing does."""
    start = run.call("nehh").order.tolist()
    order, value = start, run.evaluate(start)
    heat = temperature * instance.times.mean()
    while not run.done:
        trial = order.copy()
        jobs = [trial.pop(random.randrange(len(trial))) for _ in range(min(removed, len(order)))]
        for job in jobs:
            values = run.insertions(trial, job)
            place = values.argmin()
            trial.insert(place, job)
        if values[place] <= value - heat * math.log(1 - random.random()):
            order, value = trial, values[place]
