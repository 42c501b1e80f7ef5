"""Users' algorithms in Python, named by a file or handed over as functions."""
