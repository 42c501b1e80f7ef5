"""Storing runs, and comparing the algorithms behind them. It imports `instances`, and never runs an algorithm."""
