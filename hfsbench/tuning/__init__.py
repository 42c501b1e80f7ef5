"""Tuning an algorithm by Taguchi's design and by Optuna, and checking both. It runs on `platform`."""
