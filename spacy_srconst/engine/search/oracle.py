"""A tree as the sequence of shift-reduce actions that builds it.

Binarising and building are one step: shift_reduce.pyx shows the order, and undoes it.
"""

from typing import NamedTuple

from ...errors import SrconstError
from ...trees import Tree
from .shift_reduce import Move

ROOT_GROUP = ""  # the label that joins several children of the root, and is never output


class Action(NamedTuple):
    move: int
    label: str = ROOT_GROUP
    temporary: bool = False

    def __str__(self) -> str:
        name = Move(self.move).name.replace("_LEFT", "-L").replace("_RIGHT", "-R")
        return f"{name}-{self.label}{'*' * self.temporary}" if self.label else name


SHIFT, SHIFT_SECOND = Action(Move.SHIFT), Action(Move.SHIFT_SECOND)
FINISH, IDLE = Action(Move.FINISH), Action(Move.IDLE)


def actions_for(root: Tree) -> list[Action]:
    """The actions that build a tree whose heads are marked.

    (TOP (S (NP We) (VP left) .))  =  SHIFT, UNARY-NP, SHIFT, UNARY-VP, SHIFT, REDUCE-L-S*,
                                      REDUCE-R-S, FINISH
    """
    actions = []
    pending: list[Tree | Action] = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, Action):
            actions.append(item)
        elif item.is_leaf:
            actions.append(SHIFT)
        elif len(item.children) == 1:
            if item is not root:
                pending.append(Action(Move.UNARY, item.label))
            pending.append(item.children[0])
        else:
            label, head = ROOT_GROUP if item is root else item.label, item.head_child
            if head is None:
                raise SrconstError(f"A phrase {item.label} has no head. Apply head rules first.")
            steps: list[Tree | Action] = [*item.children[: head + 1]]
            for sister in item.children[head + 1 :]:
                steps += sister, Action(Move.REDUCE_LEFT, label, True)
            steps += [Action(Move.REDUCE_RIGHT, label, True)] * head
            steps[-1] = Action(Move.REDUCE_RIGHT if head else Move.REDUCE_LEFT, label)
            pending += reversed(steps)
    return [*actions, FINISH]
