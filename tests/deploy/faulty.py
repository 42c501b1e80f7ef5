"""An algorithm that fails, in a file that prints as it loads, and crashes the driver if CRASH is set."""

import os
import sys

print("loading")
if os.environ.get("CRASH") and "--dry-run" not in sys.argv:
    os._exit(1)


def faulty(instance, run):
    raise ValueError("this run fails")
