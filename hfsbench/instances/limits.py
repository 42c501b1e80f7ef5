"""The largest shops that are accepted."""

from hfsbench._errors import InputError

MAX_JOBS = 2_000_000
MAX_STAGES = 1_000
MAX_MACHINES = 1_024
MAX_OPERATIONS = 20_000_000
MAX_STORED_TIMES = 50_000_000
MAX_TIME = 10**9
# A release or due date.
MAX_MOMENT = 10**15
MAX_WEIGHT = 10**6
# In all of a shop's matrices together.
MAX_SETUP_TIMES = 10_000_000
# Rows and traces hold values as floating-point numbers, which are exact up to here.
MAX_VALUE = 2**53


def check_size(jobs: int, stages: int, most_machines: int = 1) -> None:
    """Refuse a shop past the limits. Readers call this on a header, before they allocate."""
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (stages, MAX_STAGES, "stages"),
        (most_machines, MAX_MACHINES, "machines at one stage"),
        (jobs * stages, MAX_OPERATIONS, "operations (jobs × stages)"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} are past the limit of {limit:,}")
    if jobs < 1 or stages < 1:
        raise InputError("a shop needs at least one job and one stage")


def check_stored_times(count: int) -> None:
    if count > MAX_STORED_TIMES:
        raise InputError(f"{count:,} times by job and machine are past the limit of {MAX_STORED_TIMES:,}")


def check_setup_times(count: int) -> None:
    if count > MAX_SETUP_TIMES:
        raise InputError(f"{count:,} setup times are past the limit of {MAX_SETUP_TIMES:,}. Group the jobs in families")
