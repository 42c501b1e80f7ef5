"""A script that stands between a worker and a user's program: ``tree_guard.py SOCKET QUESTIONS FILES PROGRAM...``.

When the program ends, or the worker closes the socket or dies, it kills all that the program started and writes
the exit status and the tree's CPU seconds to the socket. It starts once a run, so it imports little.
"""

# ruff: noqa: PTH109, PTH123, PTH208, PTH211
import contextlib
import ctypes
import os
import resource
import select
import signal
import sys
import time

_PR_SET_CHILD_SUBREAPER = 36
_QUESTIONS = 3


def keep(lifeline: int, questions: int, files: str, program: list[str]) -> None:
    if sys.platform == "linux":
        # Orphans become our children, so that none escapes the kill or the count.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    os.set_inheritable(lifeline, False)
    os.set_inheritable(questions, questions == _QUESTIONS)
    signals, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    for number in (signal.SIGCHLD, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    for name in os.listdir(files):
        os.symlink(f"{files}/{name}", name)
    try:
        child = os.posix_spawn(
            program[0],
            program,
            os.environ,
            file_actions=[(os.POSIX_SPAWN_DUP2, questions, _QUESTIONS)],
            setpgroup=0,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),
        )
    except OSError as error:
        print(f"it cannot be started: {error.strerror}", file=sys.stderr)
        status = 126
    else:
        status = _wait(child, lifeline, signals)
        _end_all(child)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    with contextlib.suppress(OSError):
        os.write(lifeline, f"{status} {used.ru_utime + used.ru_stime}".encode())


def _wait(child: int, lifeline: int, signals: int) -> int:
    """The program's exit status, or 0 if the worker asked for the end."""
    while lifeline not in select.select([lifeline, signals], [], [])[0]:
        if signal.SIGTERM in os.read(signals, 4096):
            return -signal.SIGTERM
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            if ended[0] == child:
                return os.waitstatus_to_exitcode(ended[1])
    return 0


def _end_all(group: int) -> None:
    with contextlib.suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    with contextlib.suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                for child in _children():
                    with contextlib.suppress(OSError):
                        os.kill(child, signal.SIGKILL)
                time.sleep(0.001)


def _children() -> list[int]:
    """Our children, including orphans that left the process group. Only Linux hands those to us."""
    found = []
    for name in filter(str.isdigit, os.listdir("/proc") if sys.platform == "linux" else ()):
        with contextlib.suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as stat:
            if int(stat.read().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(name))
    return found


def _remove_if_orphaned(scratch: str, lifeline: int) -> None:
    """The working folder is the worker's to remove, unless the worker is gone."""
    try:
        os.write(lifeline, b"\n")
    except OSError:
        import shutil

        shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    # Ray kills a worker's direct children as it ends, so the work is done one step further down.
    if os.fork():
        os.wait()
    else:
        folder = os.getcwd()
        keep(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3], sys.argv[4:])
        _remove_if_orphaned(folder, int(sys.argv[1]))
