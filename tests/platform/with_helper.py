"""An algorithm whose helper, `direction`, is written by the test."""

from direction import STEP


def in_line(instance, run):
    run.evaluate(list(range(instance.num_jobs))[::STEP])
