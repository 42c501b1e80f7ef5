"""Reading a shop from a planner's table, whatever its layout and language. `reader.py` is the way in.

Four ideas carry the reader:

1. Every layout becomes one `Table` with a row for each job. A table of stages is turned, and long rows are pivoted.
2. A row is a column of the turned table, so the same code looks at both (`roles/lines.py`).
3. Two lists say what follows from that evidence: `roles/rules.py` from names and kinds of cells, and `roles/clues.py`
   from numbers.
4. A reading stops at its first `Question`, and never goes on by a guess. `survey.py` reads again with each answer, and
   so knows all that the user will meet before it says anything.
"""


class TableWarning(UserWarning):
    """A table was read in one way, but may mean another. The message has the option that settles it."""
