"""A worker in a process of its own: runs a packed algorithm on a tiny shop, and prints the details."""

import json
import sys
from pathlib import Path

from hfsbench import Instance, solve
from hfsbench.algorithms.solving.shipping import unpack

algorithm = unpack(Path(sys.argv[1]).read_bytes())
print(json.dumps(solve(Instance([2, 1], [[4, 3], [2, 2], [3, 3]]), algorithm, evaluations=5).details))
