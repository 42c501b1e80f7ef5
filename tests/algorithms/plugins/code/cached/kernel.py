import numba


@numba.njit
def value():
    return 1
