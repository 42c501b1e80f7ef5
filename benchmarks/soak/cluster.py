"""A head without CPUs and two nodes of one, on loopback. As a script, it keeps them up as an operator would."""

import json
import secrets
import select
import subprocess
import sys
from pathlib import Path

import psutil

from hfsbench._cache import cache_folder
from hfsbench.platform.workers import ray_internals
from hfsbench.platform.workers.joining import ON_LOOPBACK, QUIET
from hfsbench.platform.workers.processes import family, kill_session
from hfsbench.platform.workers.ray_home import RayHome


class Cluster:
    """``environment`` is what a driver needs to join it."""

    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment | {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
        self._keeper: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        self.stop()
        self._home = RayHome()
        private = {"HOME": str(self._home.path), "RAY_TMPDIR": str(self._home.path)}
        # Real nodes keep their compiled code when the head is replaced, and a new home would lose it.
        private["HFSBENCH_CACHE"] = str(cache_folder())
        lean = {"RAY_enable_metrics_collection": "0", "RAY_task_events_report_interval_ms": "0"}
        self._keeper = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=Path(__file__).parents[2],
            env=self.environment | QUIET | ON_LOOPBACK | private | lean,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self.address, self._heads_raylet = json.loads(self._keeper.stdout.readline())

    def processes(self) -> list[psutil.Process]:
        """Without the raylet and the agents of the head's own node."""
        heads = family(self._heads_raylet)
        return [process for process in family(self._keeper.pid) if process not in heads]

    def stop(self) -> None:
        if self._keeper:
            with self._keeper:
                kill_session(self._keeper.pid)
            self._home.remove()
            self._keeper = None


def _keep_up() -> None:
    """Until standard input ends, start a new node for each that has died."""
    from ray.cluster_utils import Cluster as Nodes

    ray_internals.skip_needless_services()
    nodes, small = Nodes(), {"object_store_memory": 2**27, "include_dashboard": False}
    head = nodes.add_node(num_cpus=0, **small)
    print(json.dumps([nodes.address, head.all_processes["raylet"][0].process.pid]), flush=True)
    while not select.select([sys.stdin], [], [], 0.5)[0]:
        for node in [node for node in nodes.worker_nodes if node.dead_processes()]:
            nodes.remove_node(node, allow_graceful=False)
        if len(nodes.worker_nodes) < 2:
            try:
                nodes.add_node(num_cpus=1, wait=False, **small)
            except Exception as error:
                print(f"A node did not start: {error}", file=sys.stderr)


if __name__ == "__main__":
    _keep_up()
