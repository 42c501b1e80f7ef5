"""Taguchi's method: run an orthogonal array, and take each factor's best level."""
