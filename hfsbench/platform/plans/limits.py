"""The key ``memory`` of experiments, boards and studies."""

import contextlib

from pydantic import ByteSize, TypeAdapter

from hfsbench._errors import InputError

# Less than this is a size whose unit was forgotten.
_LEAST_BYTES = 10**6


def memory_bytes(given: object) -> int | None:
    """The limit in bytes, from a size with its unit or from a number of bytes."""
    if given is None:
        return None
    with contextlib.suppress(ValueError, OverflowError):
        # Pydantic would read "1,500 MB" as 1 byte and "2 GB 500 MB" as 2 GB.
        if not isinstance(given, str) or given.strip().lstrip("0123456789.").strip().isalpha() or given.isdecimal():
            size = TypeAdapter(ByteSize).validate_python(given)
            if size >= _LEAST_BYTES:
                return int(size)
    raise InputError(f'memory must be a size such as "500 MB" or "2 GiB", or a number of bytes, not {given!r:.40}')
