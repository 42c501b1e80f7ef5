"""Showing a ranking or a schedule: tables, figures and the HTML report."""
