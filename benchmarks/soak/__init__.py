"""One sweep under hundreds of faults. See `__main__`."""
