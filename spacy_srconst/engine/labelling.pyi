from .layout import Layout
from .system import TransitionSystem

LAYOUT: Layout

class Labelling(TransitionSystem):
    def __init__(self, n_tags: int) -> None: ...
