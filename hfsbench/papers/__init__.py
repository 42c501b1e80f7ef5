"""`hfsbench reproduce`: a module for each paper, with its experiments and its printed figures. They run in a `Lab`."""
