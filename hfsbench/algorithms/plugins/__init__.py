"""Users' own algorithms: loading them, telling when they changed, and sending them to workers."""
