"""What we add to Numba: a cache that can be trusted, and shorter compiling. `_jit` puts it to use."""
