"""Each paper's experiments and printed figures."""
