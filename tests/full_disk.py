"""A disk with no room, for this process alone."""

import resource
from contextlib import contextmanager


@contextmanager
def full_disk():
    """Files can be made, but a write past their first few bytes fails."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (8, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
