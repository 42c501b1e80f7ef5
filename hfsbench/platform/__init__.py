"""Private. Experiment plans, Ray actors, dispatch and resume."""
