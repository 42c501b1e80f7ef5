"""Users' algorithms as executables, which talk to hfsbench in lines of text."""
