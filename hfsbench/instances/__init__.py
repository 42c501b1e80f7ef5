"""The shop, and all that needs no algorithm: its schedules, bounds, files and suites. It imports only `files`."""
