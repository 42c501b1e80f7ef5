"""One module per figure. They draw on plain Matplotlib figures, so no global state or back end is touched."""
