"""A constraint model for every kind of shop, on OR-Tools CP-SAT."""
