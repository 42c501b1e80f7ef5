"""Private. The shop and the schedule, the checker, bounds, file formats, generators and suites."""
