"""What every algorithm works with: its run, its budget and its parameters. It imports only the kernels."""
