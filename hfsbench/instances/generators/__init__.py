"""Private. Random shops, one module per source."""
