"""Random shops that are the same everywhere, one module per source."""
