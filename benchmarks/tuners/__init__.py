"""The tuner against Taguchi's design and irace, on held-out shops."""
