import os
import subprocess
import sys
import threading

import pytest

from hfsbench.results.report.forking import map_in_forks

# The test's own process has threads, so it would not fork.
PROGRAM = """
import os, psutil
from hfsbench.results.report.forking import map_in_forks
home = os.getpid()
def make(item):
    if os.getpid() != home:
        {in_a_fork}
    return item * item, os.getpid()
squares, makers = zip(*map_in_forks(make, range(7)))
print(*squares, len(set(makers)) > 1, psutil.Process().children())
"""


@pytest.mark.parametrize("in_a_fork", ["pass", "os.kill(os.getpid(), 9)", "raise ValueError"])
def test_everything_is_made_in_order_whatever_befalls_a_fork(in_a_fork):
    ran = subprocess.run([sys.executable, "-c", PROGRAM.format(in_a_fork=in_a_fork)], capture_output=True, text=True)
    is_shared = in_a_fork == "pass" and len(os.sched_getaffinity(0)) > 1
    assert (ran.stdout, ran.stderr) == (f"0 1 4 9 16 25 36 {is_shared} []\n", "")


def test_a_process_with_threads_does_not_fork():
    makers = []
    thread = threading.Thread(target=lambda: makers.extend(map_in_forks(lambda _: os.getpid(), range(4))))
    thread.start()
    thread.join()
    assert makers == [os.getpid()] * 4
