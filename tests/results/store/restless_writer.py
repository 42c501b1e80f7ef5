"""Adds rows to a store and redoes old ones, in small parts and without a pause, until it is killed."""

import itertools
import sys

from hfsbench import Instance
from hfsbench.results.store import writer

writer._PART_BYTES = 20_000
shop = Instance([1], [[1]])
with writer.Store(sys.argv[1]) as store:
    for number in itertools.count():
        for run, status in (number, "error"), (number // 2, "ok"):
            store.add({"run_id": str(run), "seed": run, "status": status, "instance_hash": shop.hash}, shop)
        if number % 10 == 0:
            store.save()
