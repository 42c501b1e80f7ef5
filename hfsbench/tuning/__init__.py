"""Private. Taguchi, Optuna, and the check of one against the other."""
