"""The page's long work on files. Each function yields the share that is done, and returns its
answer."""

from collections.abc import Callable, Generator, Iterator, Sequence
from io import StringIO
from time import monotonic
from typing import Any, TypeVar

from spacy.language import Language

from ..errors import InputError
from ..inference.language import SAMPLE, foreign_language, language_name
from ..inference.parsed_files import trees_or_passages
from ..inference.passages import read_passages
from ..inference.streaming import batches_by_length
from ..storage.files import Upload
from ..trees import Tree
from ..trees.measures import Measurer, Sums, write_csv
from ..trees.search import TimeLimitError
from .pipelines import Pipelines
from .views import match_row, match_view
from .workspace import File, Sentence, Text

Result = TypeVar("Result")
Work = Generator[float, None, Result]
Finder = Callable[[Tree], list[Tree]]

SENTENCE_SECONDS, SEARCH_SECONDS = 2, 60  # that a pattern may take on one sentence, and in all
PAGE = 100  # matches
MAX_ROWS = 1_000_000  # which is about what a spreadsheet holds
_BATCH = 4_000  # characters; a typed sentence waits for no more than one batch


def parse_file(
    upload: Upload,
    encoding: str | None,
    pipelines: Pipelines,
    nlp: Language,
    parser: str,
    check_room: Callable[[int], None],
) -> Work[File]:
    """`check_room` is given the size so far, so that too much text is refused before parsing."""
    is_english = nlp.lang == "en"
    items: list[Any] = []
    size = 0
    for item in trees_or_passages(
        upload, encoding, lambda: read_passages(upload, "text", encoding)
    ):
        assert item is not None  # only a pipe pauses
        items.append(item)
        check_room(size := size + len(item.text))
    texts = {"": Text(upload.name, "", is_english)}
    if items and isinstance(items[0], Tree):
        texts[""].sentences = [Sentence(tree, number) for number, tree in enumerate(items, 1)]
        parser = "trees as given"
    else:
        sample = "\n".join(passage.text for passage in items[:1000])[:SAMPLE]
        if foreign_language(sample, lang := str(nlp.lang)):
            name = language_name(lang)
            raise InputError(f"{upload.name}: this is not {name}. Choose its language first.")
        done = number = 0
        for batch in batches_by_length(items, _BATCH):
            docs = pipelines.parse(nlp, batch, lambda passage: passage.make_doc(nlp))
            for passage, doc in zip(batch, docs, strict=True):
                if (speaker := passage.place.speaker) not in texts:
                    texts[speaker] = Text(upload.name, speaker, is_english)
                for top in doc._.parse_tree:
                    number += 1
                    texts[speaker].sentences.append(Sentence(top, number, passage))
            done += sum(map(len, batch))
            yield done / max(size, 1)
    kept = [text for text in texts.values() if text.sentences] or [texts[""]]
    return File(upload.name, parser, kept, size)


def measure(texts: Sequence[Text]) -> Work[dict[str, Any]]:
    measurer, total, rows = measurer_for(texts), Sums(), []
    for done, text in enumerate(texts):
        if measurer.any_language not in text.sums:
            sums = Sums()
            for step, (_, each) in enumerate(measurer.each_sentence(s.top for s in text.sentences)):
                sums.update(each)
                yield (done + step / len(text.sentences)) / len(texts)
            text.sums[measurer.any_language] = sums
        total.update(sums := text.sums[measurer.any_language])
        place = {"text": text.id, "source": text.source, "file": text.file, "speaker": text.speaker}
        rows.append({**place, "values": measurer.values(sums)})
    note = "Some of the files are not English, so the measures that are only for it are left out."
    return {
        "columns": [
            {"name": name, "meaning": meaning, "is_count": name in measurer.counts}
            for name, meaning in measurer.explanations.items()
        ],
        "rows": rows,
        "total": {"text": None, "source": "all files", "values": measurer.values(total)},
        "notes": [note] * measurer.any_language,
    }


def measures_csv(texts: Sequence[Text]) -> Work[str]:
    table = yield from measure(texts)
    columns = [*_naming(texts), *(column["name"] for column in table["columns"])]
    return _csv(columns, ({**row, **row["values"]} for row in table["rows"]))


def measurer_for(texts: Sequence[Text]) -> Measurer:
    return Measurer(any_language=not all(text.is_english for text in texts))


def count_finder(measurer: Measurer, name: str) -> Finder:
    return lambda top: [node for _, nodes in measurer.phrases([top], name) for node in nodes]


def matches(texts: Sequence[Text], find: Finder, skip: int) -> Work[dict[str, Any]]:
    """The counts of all, and one page of them."""
    shown: list[dict[str, Any]] = []
    total = n_sentences = 0
    for share, text, sentence, nodes in _search(texts, find):
        first, last = (max(0, end - total) for end in (skip, skip + PAGE))
        shown += [match_view(text, sentence, node) for node in nodes[first:last]]
        total, n_sentences = total + len(nodes), n_sentences + bool(nodes)
        yield share
    return {"total": total, "sentences": n_sentences, "matches": shown}


def matches_csv(texts: Sequence[Text], find: Finder) -> Work[str]:
    found: list[tuple[Text, Sentence, Tree]] = []
    for share, text, sentence, nodes in _search(texts, find):
        found += [(text, sentence, node) for node in nodes]
        if len(found) > MAX_ROWS:
            raise InputError(f"There are over {MAX_ROWS:,} matches. Use `srconst search`.")
        yield share
    columns = [*_naming(texts), "sentence", "start", "end", "label", "phrase", "text"]
    return _csv(columns, (match_row(*match) for match in found))


def _search(
    texts: Sequence[Text], find: Finder
) -> Iterator[tuple[float, Text, Sentence, list[Tree]]]:
    pairs = [(text, sentence) for text in texts for sentence in text.sentences]
    deadline = monotonic() + SEARCH_SECONDS
    for done, (text, sentence) in enumerate(pairs):
        if monotonic() > deadline:
            raise TimeLimitError(
                f"The search took over {SEARCH_SECONDS} seconds. Make the pattern simpler, or use"
                " `srconst search`, which has no limit."
            )
        yield done / len(pairs), text, sentence, find(sentence.top)


def _naming(texts: Sequence[Text]) -> list[str]:
    return ["file", "speaker"] if any(text.speaker for text in texts) else ["file"]


def _csv(columns: list[str], rows: Iterator[dict[str, Any]]) -> str:
    out = StringIO()
    write_csv(out, columns, rows)
    return out.getvalue()
