"""Private. The run protocol, the decoding kernels, and one module per method."""
