"""The search with Optuna: its proposals, the race between its trials, and its journal."""
