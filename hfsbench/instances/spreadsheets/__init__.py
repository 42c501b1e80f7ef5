"""Reading a shop from a planner's table, whatever its layout and language."""
