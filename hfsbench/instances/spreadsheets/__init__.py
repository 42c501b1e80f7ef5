"""Reading a shop from a planner's table, whatever its layout and language.

Every row and column gets a role from evidence. Where two readings remain, the reader asks, goes on with the likelier
one, and so collects all of a file's questions for one message. `layouts.py` is the way in.
"""


class TableWarning(UserWarning):
    """A table was read in one way, but may mean another. The message has the option that settles it."""
