"""A result folder: its Parquet parts, its plan, and its one writer."""
