"""Turns the cells whose role is known into times, dates and setups in one unit."""
