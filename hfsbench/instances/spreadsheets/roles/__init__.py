"""Gives each row and column of a table its role, from its heading, its place and its numbers."""
