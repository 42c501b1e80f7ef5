"""A package with every kind of import."""
