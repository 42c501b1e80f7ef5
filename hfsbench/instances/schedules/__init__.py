"""A schedule, the checker that passes or refuses it, and its files."""
