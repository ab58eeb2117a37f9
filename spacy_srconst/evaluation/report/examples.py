"""The few sentences whose trees a report draws, and their drawings."""

import re
from collections.abc import Collection, Iterator, Sequence

from ...trees import Parse, Tree
from ...trees.drawing.differences import MarkedTree, condense, shorten
from ...trees.drawing.html import as_text
from ...trees.drawing.svg import Mark, draw_svg
from ..analysis import Analysis, Result
from ..comparison import Comparison
from ..mistakes import Mistake
from .sections import SIDES

EXAMPLES = 30
MAX_NODES = 400  # tags and phrases of a tree that is drawn: a sentence of about 200 words

STYLE = """\
.trees { display: flex; flex-wrap: wrap; gap: .2rem 1rem; margin-top: .4rem }
.trees figure { flex-grow: 1; display: flex; flex-direction: column; margin: 0;
  border-top: 1px solid var(--edge) }
.trees figcaption { position: sticky; left: 0; font-size: .85rem; font-weight: 600 }
.trees .note { margin-left: .5rem }
.trees svg { max-width: 100%; height: auto; margin: auto auto 0 }
.key { padding: 0 .25em; border-radius: 3px; font-weight: 600 }
.key.missed { border: 1.6px dashed var(--missed) }
.key.wrong { background: var(--wrong); color: var(--ground); print-color-adjust: exact }
"""
_KEY = """\
<p class="note">{}<span class="key missed">Dashed</span> marks a gold phrase or tag that {} missed,
and <span class="key wrong">filled</span> a wrong one. Only the part of a tree that holds the
differences is drawn, and phrases on which the trees agree are <i>folded into italics</i>.</p>
"""
_SMALLEST = 0.7  # how far a drawing may shrink to stand beside another


def format_examples(subject: Analysis | Comparison, limit: int) -> Iterator[str]:
    """Samples, for the sentences with most errors are long ones that show little."""
    analyses = [subject] if isinstance(subject, Analysis) else subject.analyses
    sentences = zip(*(analysis.results for analysis in analyses), strict=True)
    drawable = [number for number, results in enumerate(sentences) if all(map(_fits, results))]
    if isinstance(subject, Analysis):
        wrong = [number for number in drawable if not subject.results[number].is_exact]
        groups = [("Sentences with errors", wrong, limit)]
    else:
        won = [number for number in drawable if subject.gains[number] > 0]
        lost = [number for number in drawable if subject.gains[number] < 0]
        share = min(len(won), limit - min(len(lost), limit // 2))
        groups = [("Where B is better", won, share), ("Where A is better", lost, limit - share)]
    for title, numbers, count in groups:
        if count := min(count, len(numbers)):
            yield f'<h2 class="group">{title}</h2>\n'
            sample = f"An even sample of {count:,}. " * (count < len(numbers))
            yield _KEY.format(sample, "the parser" if len(analyses) == 1 else "A or B")
            for place in range(count):
                yield _format_sentence(numbers[place * len(numbers) // count], analyses)


def _fits(result: Result) -> bool:
    parses = (result.gold.parse, result.parse)
    return all(x is None or len(x.tags) + len(x.labels) <= MAX_NODES for x in parses)


def _format_sentence(number: int, analyses: Sequence[Analysis]) -> str:
    results = [analysis.results[number] for analysis in analyses]
    words, gold = results[0].gold
    missed = {phrase for result in results for phrase in result.missed}
    mistagged = {position for result in results if result.parse for position in result.wrong_tags}
    trees = [_mark(words, gold, missed, mistagged, Mark.MISSED)]
    trees += (_mark(words, x.parse, x.wrong, x.wrong_tags, Mark.WRONG) for x in results if x.parse)
    drawings = iter(condense(trees))
    figures = [_figure("Gold", "", next(drawings))]
    names = SIDES if len(results) > 1 else ["Parsed"]
    for name, result, analysis in zip(names, results, analyses, strict=True):
        note = _describe(result, analysis.mistakes[number])
        figures.append(_figure(name, note, next(drawings) if result.parse else None))
    text = as_text(" ".join(shorten(word, 100) for word in words))
    caption = f'<span class="caption">Sentence {number + 1:,}</span>'
    return (
        f"<section>\n<p>{caption} <bdi>{text}</bdi></p>\n"
        f'<div class="trees">\n{"".join(figures)}</div>\n</section>\n'
    )


def _describe(result: Result, mistake: Mistake | None) -> str:
    if result.parse is None:
        return "no parse"
    text = f"Phrases: {len(result.missed)} missed, {len(result.wrong)} wrong"
    if mistake:
        word = shorten(result.gold.words[mistake.shifted - 1], 30)
        taken, right = (shorten(str(action), 40) for action in (mistake.parsed, mistake.gold))
        text += f". After “{word}”, {taken} instead of {right}"
    return text


def _mark(
    words: list[str], parse: Parse, phrases: Collection[int], tags: Collection[int], mark: Mark
) -> MarkedTree:
    tree = Tree.from_parse(words, parse)
    nodes = list(enumerate(tree.subtrees()))[1:]
    phrase_numbers = [number for number, node in nodes if not node.is_leaf]
    leaf_numbers = [number for number, node in nodes if node.is_leaf]
    marked = [*(phrase_numbers[x] for x in phrases), *(leaf_numbers[x] for x in tags)]
    return MarkedTree(tree, dict.fromkeys(marked, mark))


def _figure(name: str, note: str, drawing: MarkedTree | None) -> str:
    svg = draw_svg(drawing.tree, False, drawing.marks) if drawing else ""
    width = re.search(r' width="(\d+)"', svg)
    least = round(_SMALLEST * int(width[1])) if width else 0
    # Too wide for the page, a drawing scrolls; it never shrinks until it cannot be read.
    svg = svg.replace("<svg ", f'<svg style="min-width:{least}px" ', 1)
    return (
        f'<figure style="flex-basis:{max(least, 200)}px" tabindex="0"><figcaption>{name} '
        f'<span class="note">{as_text(note)}</span></figcaption>{svg}</figure>\n'
    )
