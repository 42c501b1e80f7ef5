"""The compiled decoder, and the steps that searches share. It imports nothing else of `algorithms`."""
