"""One shop on several cores: independent runs in processes of their own, of which the best wins."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from dataclasses import replace

import cloudpickle

from hfsbench._errors import ScheduleError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.plugins.python.spawning import reach_children
from hfsbench.algorithms.solving.execute import MAX_SEED, check_seed, execute
from hfsbench.algorithms.solving.fairness.generators import seeded
from hfsbench.algorithms.solving.shipping import pack, unpack
from hfsbench.algorithms.solving.surroundings import Surroundings, with_this_package
from hfsbench.instances.instance import Instance

# Far apart, so that the runs of seed 1 are not those of seed 0 again.
_SEED_STEP = 2**32


def best_of_several(
    instance: Instance, algorithm: Algorithm, budget: Budget, seed: int, workers: int, seconds: float = math.inf
) -> Result:
    """Evaluations and CPU time are summed over the runs that ended. A proof by one ends the others."""
    check_seed(seed)
    packed = pack(algorithm)
    tasks = [(instance, packed, budget, (seed + at * _SEED_STEP) & MAX_SEED, seconds) for at in range(workers)]
    results = []
    with ThreadPoolExecutor(workers) as threads, ExitStack() as running:
        processes = [running.enter_context(_start()) for _ in tasks]
        for process in processes:
            running.callback(process.kill)
        answers = [threads.submit(_ask, process, task) for process, task in zip(processes, tasks, strict=True)]
        # Under a budget of evaluations, no race may decide whose proof is taken.
        for answer in answers if budget.evaluations else as_completed(answers):
            results.append(answer.result())
            if results[-1].optimal:
                break
    best = min(results, key=lambda result: (result.value, result.seed))
    bound = max(result.lower_bound for result in results)
    if best.value < bound:
        raise ScheduleError(f"the {best.objective} {best.value} is below the claimed lower bound {bound}")
    return replace(
        best,
        instance=instance,
        lower_bound=bound,
        optimal=best.value == bound,
        evaluations=sum(result.evaluations for result in results),
        cpu_seconds=sum(result.cpu_seconds for result in results),
    )


def _start() -> "subprocess.Popen[bytes]":
    # Not multiprocessing: that would run the user's script again in every worker.
    command = [sys.executable, "-P", "-m", __name__]
    environment = with_this_package(Surroundings.here(one_thread=False).environment)
    return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _ask(process: "subprocess.Popen[bytes]", task: tuple[object, ...]) -> Result:
    assert process.stdin
    assert process.stdout
    try:
        pickle.dump(task, process.stdin)
        process.stdin.flush()
        answer = pickle.load(process.stdout)
    except (EOFError, BrokenPipeError):
        raise RuntimeError(f"a worker ended without a result (exit status {process.wait()})") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    instance, packed, budget, seed, seconds = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        with seeded(0):
            algorithm = unpack(packed)
        reach_children()
        answer = pickle.dumps(execute(instance, algorithm, budget, seed, seconds))
    except Exception as error:
        answer = pickle.dumps(RuntimeError(traceback.format_exc()))
        with suppress(Exception):
            answer = cloudpickle.dumps(error)
    with answers:
        answers.write(answer)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
