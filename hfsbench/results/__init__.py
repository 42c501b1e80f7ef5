"""Private. The Parquet store, RPD, statistics, plots and the report."""
