from ...engine.features.layout import Layout
from ...engine.search.system import TransitionSystem

LAYOUT: Layout

class Labelling(TransitionSystem):
    def __init__(self, n_tags: int) -> None: ...
