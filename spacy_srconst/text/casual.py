"""Edited prose as users type it, so that a model learns from both."""

import re
from random import Random

# The share of texts that gets each change.
LOWER_CASE, NO_FINAL_STOP, CURLY_QUOTES, OTHER_CURRENCY = 0.08, 0.2, 0.3, 0.3

_OPENING = re.compile(r"""(?<![^\s(\[{—–])["'](?=\S)""")
_FINAL_STOP = re.compile(r"(?<=[\w)]{2})\.$")
_DOLLAR = re.compile(r"(?<!\w)\$(?= ?\d)")


def type_casually(text: str, random: Random) -> str:
    """The text with none, some or all of the changes. Every character keeps its place."""
    if random.random() < LOWER_CASE and len(text.lower()) == len(text):
        text = text.lower()
    if random.random() < NO_FINAL_STOP:
        text = _FINAL_STOP.sub("", text)
    if random.random() < CURLY_QUOTES:
        text = _OPENING.sub(lambda quote: "“" if quote[0] == '"' else "‘", text)
        text = text.replace('"', "”").replace("'", "’")
    if random.random() < OTHER_CURRENCY:
        text = _DOLLAR.sub(random.choice("€£¥"), text)
    return text
