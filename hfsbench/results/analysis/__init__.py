"""The statistics: from runs to RPDs, tests and a verdict. Nothing here draws or formats a table."""
