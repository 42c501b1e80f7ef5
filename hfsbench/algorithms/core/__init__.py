"""What every algorithm works with: its run, its budget and its parameters. Of `algorithms` it imports the kernels."""
