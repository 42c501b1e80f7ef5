"""Dessouky, Dessouky and Verma: identical jobs on uniform machines."""
