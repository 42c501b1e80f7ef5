"""What is to be run: experiments, the ids of their runs, their costs, and how far a folder has come."""
