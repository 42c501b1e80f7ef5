"""The one place that calls Ray, on the driver's orders.

When its head or its node fails, Ray blocks the process that is connected to it, or ends that process. So the
connection lives in a process of its own, which the driver can watch and replace (see `link`).
"""

import contextlib
import functools
import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from hfsbench.platform.workers.joining import join
from hfsbench.platform.workers.messages import Answer, ClusterError, Ended, Failure, Loaded, View, wire
from hfsbench.platform.workers.worker import Worker


class Relay:
    def __init__(self, news: SimpleQueue[Any]) -> None:
        import ray

        self._ray, self._news = ray, news
        self._actor_class = ray.remote(concurrency_groups={"pings": 1})(Worker)
        self._actors: dict[int, Any] = {}

    def serve(self, orders: SimpleQueue[Any]) -> None:
        try:
            while (order := orders.get()) is not None:
                getattr(self, order.name)(*order.arguments)
        except Exception as error:
            self._news.put(Ended(f"Ray failed: {_gist(error)}"))

    def hire(self, worker: int, cpus: int) -> None:
        self._actors[worker] = self._actor_class.options(num_cpus=cpus).remote()

    def call(self, call: int, worker: int, name: str, arguments: tuple[Any, ...]) -> None:
        method = getattr(self._actors[worker], name)
        method = method.options(concurrency_group="pings") if name == "ping" else method
        method.remote(*arguments).future().add_done_callback(functools.partial(self._answer, call))

    def dismiss(self, worker: int) -> None:
        with contextlib.suppress(self._ray.exceptions.RayError):
            self._ray.kill(self._actors.pop(worker))

    def look(self) -> None:
        threading.Thread(target=self._look, daemon=True).start()

    def leave(self) -> None:
        for worker in list(self._actors):
            self.dismiss(worker)

    def _look(self) -> None:
        """In a thread, since workers can go on while the head is silent."""
        context = self._ray.get_runtime_context()
        with contextlib.suppress(Exception):  # To the driver, a head that fails is a head that is silent.
            cpus = {node["NodeID"]: node["Resources"].get("CPU", 0) for node in self._ray.nodes() if node["Alive"]}
            self._news.put(View(context.gcs_address, cpus, context.get_node_id()))

    def _answer(self, call: int, future: Future[Any]) -> None:
        error = future.exception()
        self._news.put(Answer(call, self._failure(error) if error else future.result()))

    def _failure(self, error: BaseException) -> Failure:
        told = str(error)
        if isinstance(error, self._ray.exceptions.OutOfMemoryError) or "running low on memory" in told:
            return Failure("memory", "its node ran out of memory")
        lost = getattr(error, "preempted", False) or "node has died" in told or "node was terminated" in told
        return Failure("node" if lost else "worker", _gist(error))


def _gist(error: BaseException) -> str:
    return str(getattr(error, "cause", None) or error).strip().rpartition("\n")[2].strip()


def main(channel: int, lifeline: int) -> None:
    # When the driver ends, however it does, this shell reads the end of its pipe and kills our process group.
    _guard = subprocess.Popen(["/bin/sh", "-c", "trap '' HUP INT TERM; read _; kill -s KILL 0"], stdin=lifeline)
    os.set_inheritable(channel, False)
    orders, news = SimpleQueue[Any](), SimpleQueue[Any]()
    wire(Connection(channel), news, orders, farewell=None)
    # Ray hands the folder of the driver's script on to the workers.
    destination, sys.argv[:], import_path = orders.get()
    sys.path += [entry for entry in import_path if entry not in sys.path]
    try:
        join(destination, loaded=lambda: news.put(Loaded()))
    except Exception as error:
        news.put(Ended(str(error), refusal=isinstance(error, ClusterError)))
    else:
        Relay(news).serve(orders)
        sys.modules["ray"].shutdown()
        news.put(Ended("it was told to"))
    threading.Event().wait()  # The driver kills us, once it has our last word.


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
