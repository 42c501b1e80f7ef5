"""The built-in algorithms, one module or folder each. They import the core and the kernels."""
