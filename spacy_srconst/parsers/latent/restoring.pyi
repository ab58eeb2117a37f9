from .binarising import Rule

def build_tree(
    rules: list[Rule], phrase_kind: int, no_kind: int, no_head: int
) -> tuple[list[str], list[str], list[int]]: ...
