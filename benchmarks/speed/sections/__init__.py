"""What compare.py can measure.

Each module has TITLE, USES_PEERS, `measure(lineup)`, which gives rows of plain data, and
`table(rows)`, which gives Markdown.
"""


class Unavailable(Exception):
    """This machine or these models do not allow the measurement. The message says why."""
