"""The one place that calls Ray, on the driver's orders.

When its head or its node fails, Ray blocks the process that is connected to it, or ends that process. So the
connection lives in a process of its own, which the driver can watch and replace (see `link`).
"""

import contextlib
import functools
import os
import sys
import threading
from concurrent.futures import Future
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from hfsbench.platform.workers.joining import join
from hfsbench.platform.workers.messages import Answer, ClusterError, Ended, Failure, Loaded, View, wire
from hfsbench.platform.workers.processes import kill_process, tie_group_to
from hfsbench.platform.workers.worker import Worker


class Relay:
    def __init__(self, news: SimpleQueue[Any]) -> None:
        import ray

        self._ray, self._news = ray, news
        self._actor_class = ray.remote(concurrency_groups={"pings": 1})(Worker)
        self._actors: dict[int, Any] = {}
        self._whereabouts: dict[int, Future[tuple[str, int, float]]] = {}

    def serve(self, orders: SimpleQueue[Any]) -> None:
        try:
            while (order := orders.get()) is not None:
                getattr(self, order.name)(*order.arguments)
        except Exception as error:
            self._news.put(Ended(f"Ray failed: {_gist(error)}"))

    def hire(self, worker: int, cpus: int, node: str | None) -> None:
        strategy = _on_node(node, or_elsewhere=True) if node else None
        actor = self._actors[worker] = self._actor_class.options(num_cpus=cpus, scheduling_strategy=strategy).remote()
        self._whereabouts[worker] = actor.whereabouts.remote().future()

    def call(self, call: int, worker: int, name: str, arguments: tuple[Any, ...]) -> None:
        method = getattr(self._actors[worker], name)
        method = method.options(concurrency_group="pings") if name == "ping" else method
        method.remote(*arguments).future().add_done_callback(functools.partial(self._answer, call))

    def dismiss(self, worker: int, is_frozen: bool = False) -> None:
        """A raylet that cannot connect to a worker takes it for gone, so a frozen one may keep its CPU for ever."""
        whereabouts = self._whereabouts.pop(worker)
        with contextlib.suppress(self._ray.exceptions.RayError):
            self._ray.kill(self._actors.pop(worker))
            if is_frozen and whereabouts.done():
                node, *process = whereabouts.result()
                task = self._ray.remote(num_cpus=0, scheduling_strategy=_on_node(node, or_elsewhere=False))
                # Without a future, Ray would print the error of a task whose node has died.
                task(kill_process).remote(*process).future()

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


def _on_node(node: str, *, or_elsewhere: bool) -> Any:
    """What is placed so waits for that node to have room. It can go elsewhere only when the node is dead."""
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    return NodeAffinitySchedulingStrategy(node, soft=or_elsewhere)


def _gist(error: BaseException) -> str:
    return str(getattr(error, "cause", None) or error).strip().rpartition("\n")[2].strip()


def main(channel: int, lifeline: int) -> None:
    _guard = tie_group_to(lifeline)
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
