"""What becomes of a run when HiGHS, SCIP or CP-SAT fails. The command line imports this, so it loads nothing heavy."""

import logging
from typing import Any


class SolverError(RuntimeError):
    """The solver's process was lost. That may depend on the machine, so the run has no result and can be retried."""


def note_failure(details: dict[str, Any], cause: str) -> None:
    """The solver gave up on the model. The run keeps the schedule and the bound that it has without it."""
    details["solver_failure"] = cause
    logging.getLogger("hfsbench").warning("%s. The best schedule until then is kept.", cause)
