"""Algorithms for the platform's tests: one that works, and one for each way to go wrong."""

import ctypes
import os
import resource
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil

SETTING_AT_LOAD = os.environ.get("SUBJECT_SETTING")


def _worker():
    """The process of the Ray actor, which lies some forks above the run's."""
    return next(each.pid for each in psutil.Process().parents() if "-P" not in each.cmdline())


def once(instance, run):
    run.evaluate(run.rng.permutation(instance.num_jobs))


def napping(instance, run, seconds=0.1):
    run.details |= {"began": time.time(), "pid": os.getpid(), "node": os.environ.get("NODE_NAME")}
    time.sleep(seconds)
    run.details["ended"] = time.time()
    once(instance, run)


def names_its_worker(instance, run):
    run.details["worker"] = _worker()
    napping(instance, run)


def names_its_runner(instance, run):
    worker = _worker()
    runner = next(each.pid for each in psutil.Process().parents() if each.ppid() == worker)
    run.details |= {"runner": runner, "setting": SETTING_AT_LOAD}
    once(instance, run)


def logged(instance, run, log="", pace="", last=-1):
    """Slow while the file ``pace`` exists. For that long, the ``last`` seed does not end at all."""
    while run.seed == last and Path(pace).exists():
        time.sleep(0.1)
    napping(instance, run, 0.1 * Path(pace).exists())
    with Path(log).open("a") as file:
        print(run.seed, file=file)


def gated(instance, run, gate=""):
    """Says where it runs, and waits for the gate to open."""
    Path(gate, f"{run.seed}-on-{os.environ.get('NODE_NAME')}-{_worker()}").touch()
    while not Path(gate, "open").exists():
        time.sleep(0.02)
    napping(instance, run, 0)


def needs_file(instance, run, file=""):
    if run.seed % 2:
        Path(file).read_text()
    once(instance, run)


def tells_surroundings(instance, run):
    print("chatter")
    os.write(1, b"more chatter")
    run.details |= {"home": str(Path.home()), "threads": os.environ["OMP_NUM_THREADS"]}
    once(instance, run)


def raises(instance, run):
    raise KeyError("no such move")


def exits(instance, run):
    sys.exit(3)


def returns_nothing(instance, run):
    pass


def returns_bad_order(instance, run):
    return [0] * instance.num_jobs


def returns_bad_schedule(instance, run):
    run.submit(machine=0 * instance.times, start=0 * instance.times)


def sleeps(instance, run):
    time.sleep(1000)


def hangs_with_the_gil(instance, run, pid_file=""):
    if run.seed == 25:
        Path(pid_file).write_text(str(subprocess.Popen(["sleep", "1000"]).pid))
        ctypes.PyDLL(None).sleep(1000)
    once(instance, run)


def keeps_evaluating(instance, run):
    while not run.done:
        time.sleep(0.1)
        once(instance, run)


def never_stops(instance, run):
    while True:
        once(instance, run)
        time.sleep(0.01 * run.done)


def leaves_a_thread(instance, run):
    def spin():
        while True:
            pass

    run.details["threads"] = [thread.name for thread in threading.enumerate()]
    once(instance, run)
    if run.seed == 0:
        threading.Thread(target=spin, name="spinner", daemon=True).start()


def compiles_slowly(instance, run):
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock:
        time.sleep(3)
    once(instance, run)


def segfaults(instance, run):
    if run.seed == 25:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ctypes.string_at(0)
    once(instance, run)


def exhausts_memory(instance, run):
    if run.seed == 25:
        resource.setrlimit(resource.RLIMIT_AS, (2**33, 2**33))
        bytearray(2**34)
    once(instance, run)


def is_killed_once(instance, run, marker="", victim="itself"):
    if run.seed == 25 and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid() if victim == "itself" else _worker(), signal.SIGKILL)
        time.sleep(1000)
    once(instance, run)


def takes_memory(instance, run, megabytes=0, seconds=0.0, where="here", seeds=(0,)):
    """With some seeds it takes memory, in this process, for good or in a child, and holds that for a while."""
    if run.seed in seeds:
        if where == "child" and (child := os.fork()):
            os.waitpid(child, 0)
        else:
            taken = b"x" * (megabytes * 10**6)
            time.sleep(seconds)
            if where == "child":
                os._exit(0)
            if where == "for good":
                sys.taken_for_good = taken
    once(instance, run)


def grows(instance, run, most=0.0, marker=""):
    """Seed 0 grows until it is killed, once seed 1 is beside it. That stays until it is killed too."""
    if run.seed == 0:
        while not Path(marker).exists():
            time.sleep(0.02)
        taken = []
        while 5e7 * len(taken) < most:
            taken.append(b"x" * 50_000_000)
            time.sleep(0.02)
    elif run.seed == 1 and not Path(marker).exists():
        Path(marker).touch()
        time.sleep(1000)
    once(instance, run)


def freezes(instance, run):
    os.kill(os.getpid(), signal.SIGSTOP)
    once(instance, run)
