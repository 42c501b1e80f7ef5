"""With an empty cache, a process compiles while the embedded Ray starts. Otherwise every worker would begin by
compiling the same bounds and kernels, each for itself.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator

from hfsbench._cache import cache_folder
from hfsbench._source_digest import source_digest
from hfsbench.algorithms.solving.surroundings import Surroundings, with_this_package
from hfsbench.platform.plans.specs import RunSpec

_MOST_OPERATIONS = 100_000


@contextlib.contextmanager
def head_start(specs: Iterable[RunSpec]) -> Iterator[None]:
    """The process only fills the cache, so nothing depends on how far it gets."""
    builtins = {
        spec.algorithm.name: spec
        for spec in specs
        if spec.algorithm.builtin and spec.instance.times.size <= _MOST_OPERATIONS
    }
    with contextlib.ExitStack() as running:
        if builtins and _is_first_use():
            with contextlib.suppress(OSError):
                # The workers take the algorithms from the other end.
                process = running.enter_context(_started(list(builtins.values())[::-1]))
                running.callback(process.kill)
        yield


def _is_first_use() -> bool:
    """Every run needs the decoder, so its code stands for all. `_jit.py` lays the folders out."""
    return not any(cache_folder().glob(f"compiled/*/{source_digest('hfsbench.algorithms.kernels.decoder')}/*/*.nbc"))


def _started(specs: list[RunSpec]) -> subprocess.Popen[bytes]:
    with tempfile.TemporaryFile() as file:
        pickle.dump((specs[0].instance, [spec.configuration.packed for spec in specs]), file)
        file.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(file.fileno())],
            env=with_this_package(Surroundings.here().environment),
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[file.fileno()],
        )


def _end_with_the_driver() -> None:
    os.read(0, 1)
    os._exit(0)


def _compile(descriptor: int) -> None:
    from hfsbench.algorithms.core.decoding import decode
    from hfsbench.algorithms.kernels.decoder import decoder_for
    from hfsbench.algorithms.methods.insertion import starting_order
    from hfsbench.algorithms.solving.execute import warm_up
    from hfsbench.algorithms.solving.shipping import unpack
    from hfsbench.instances.bounds import best_bound

    with os.fdopen(descriptor, "rb") as file:
        shop, algorithms = pickle.load(file)
    best_bound(shop)
    decoder_for(shop)
    decode(shop, starting_order(shop))
    for packed in algorithms:
        warm_up(unpack(packed))


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_driver, daemon=True).start()
    _compile(int(sys.argv[1]))
