"""A user's Python algorithm runs apart: each run in a new fork of a process that has loaded it, and has never run it.

So no run finds what another left in a module, a cache or a library. The `client` asks the `nursery` for one
`template` for each algorithm, and the template forks a `child` for each run and watches it.
"""
