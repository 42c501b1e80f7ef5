"""Making one checked run of an algorithm on a shop. It imports `instances`, and knows nothing of Ray or results."""
