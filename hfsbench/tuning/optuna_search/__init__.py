"""The search with Optuna: rounds of short trials, a model that pools their runs, a last race, and the journal."""
