"""Opens a result folder for writing with 60 MB of address space to spare, and prints the error."""

import resource
import sys

import psutil

from hfsbench import InputError
from hfsbench.results.store.writer import Store

resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 60 * 2**20, resource.RLIM_INFINITY))
try:
    Store(sys.argv[1]).close()
except InputError as error:
    print(error)
