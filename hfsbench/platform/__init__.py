"""Making many runs on Ray and storing them. It joins `algorithms` and `results`."""
