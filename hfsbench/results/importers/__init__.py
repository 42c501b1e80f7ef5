"""Reading results that were not made here, from anyone's table."""
