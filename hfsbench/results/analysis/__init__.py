"""The statistics: from runs to deviations, tests and a verdict. Nothing here draws or formats a table."""
