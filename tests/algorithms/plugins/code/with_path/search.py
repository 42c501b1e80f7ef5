import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "lib"))

from library import VALUE


def search(instance, run):
    run.details["value"] = VALUE
    run.evaluate(list(range(instance.num_jobs)))
