"""The sentences of an XML file, one at a time, each as a flat list of its elements.

Expat parses it, and opens no other file. No entity is ever defined, so none is expanded.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.parsers import expat

MAX_ELEMENTS = 200_000  # in one sentence
MAX_MARKUP = 5_000_000  # bytes of one tag or comment, which expat scans anew with each block

_BLOCK = 1 << 16  # characters
_CODES = expat.errors.codes
# At the top level, these are where a further document starts, as in files that were joined.
_NEXT_DOCUMENT = {
    _CODES[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT],
    _CODES[expat.errors.XML_ERROR_MISPLACED_XML_PI],
}
# After a fault, the elements around the sentences no longer pair up.
_AFTER_FAULT = {
    _CODES[expat.errors.XML_ERROR_TAG_MISMATCH],
    _CODES[expat.errors.XML_ERROR_NO_ELEMENTS],
}
_RESUMED = b"<resumed>"


class Element(NamedTuple):
    name: str
    attributes: dict[str, str]
    parent: int  # its place in the list; -1 for the sentence itself, which comes first
    line: int


class Fault(Exception):
    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line
        self.is_in_sentence = True


class _EndOfDoctype(Exception):
    pass


def read_sentences(lines: Iterable[str], name: str) -> Iterator[list[Element] | Fault]:
    """The elements of this name, and the faults between them. After one, the next is looked for."""
    next_sentence = re.compile(rf"<{name}[\s>]".encode())
    parser: _Parser | None = _Parser(name, 1)
    for line, block in _blocks(lines):
        is_last = not block
        while block or is_last:
            if parser is None:
                if not (match := next_sentence.search(block)):
                    break
                line += block.count(b"\n", 0, match.start())
                parser, block = _Parser(name, line, _RESUMED), block[match.start() :]
            stop = parser.feed(block)
            yield from parser.take()
            if stop is None:
                break
            line += block.count(b"\n", 0, stop)
            parser, block = None if parser.is_lost else _Parser(name, line), block[stop:]
            is_last = False


def _blocks(lines: Iterable[str]) -> Iterator[tuple[int, bytes]]:
    """Runs of lines, each with the number of its first, and at last an empty one."""
    held: list[str] = []
    first, size = 1, 0
    for line in lines:
        held.append(line.lstrip("\ufeff") + "\n")
        size += len(line) + 1
        if size > _BLOCK:
            yield first, "".join(held).encode(errors="surrogatepass")
            first, held, size = first + len(held), [], 0
    if held:
        yield first, "".join(held).encode(errors="surrogatepass")
    yield first + len(held), b""


class _Parser:
    """Reads from `first_line` until a fault, the end of a DOCTYPE, or the next document."""

    def __init__(self, name: str, first_line: int, opening: bytes = b"") -> None:
        self.is_lost = False  # whether it stopped at a fault
        self._name, self._first_line = name, first_line
        self._has_failed = bool(opening)
        self._found: list[list[Element] | Fault] = []
        self._elements: list[Element] = []
        self._open: list[int] = []  # places in `_elements`
        self._depth = 0
        self._fed = len(opening)
        self._expat = expat.ParserCreate("utf-8")  # whatever the declaration says: it is decoded
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.EntityDeclHandler = self._refuse_entity
        self._expat.EndDoctypeDeclHandler = self._leave_doctype
        self._expat.Parse(opening)

    def take(self) -> list[list[Element] | Fault]:
        found, self._found = self._found, []
        return found

    def feed(self, block: bytes) -> int | None:
        """Where in the block this parser stopped, if it did. An empty block ends the file."""
        start, self._fed = self._fed, self._fed + len(block)
        try:
            self._expat.Parse(block, not block)
            if self._fed - self._expat.CurrentByteIndex > MAX_MARKUP:
                raise Fault(self._line, f"a tag or comment has over {MAX_MARKUP:,} bytes")
            return None
        except _EndOfDoctype as end:
            return int(end.args[0] - start)
        except Fault as fault:
            self._fail(fault)
        except expat.ExpatError as error:
            place = self._expat.ErrorByteIndex - start
            if (
                error.code in _NEXT_DOCUMENT
                and not self._depth
                and block[place : place + 1] == b"<"
            ):
                return max(place, 0)
            if self._open or not (self._has_failed and error.code in _AFTER_FAULT):
                problem = expat.ErrorString(error.code) if block else "the file is cut off"
                line = self._line - (not block and not error.offset)
                self._fail(Fault(line, f"malformed XML: {problem}"))
        self.is_lost = True
        return max(self._expat.CurrentByteIndex - start + 1, 0)

    @property
    def _line(self) -> int:
        return self._first_line + self._expat.CurrentLineNumber - 1

    def _fail(self, fault: Fault) -> None:
        fault.is_in_sentence, self._has_failed = bool(self._open), True
        self._found.append(fault)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if name == self._name:
            if self._open:
                self._fail(
                    Fault(self._elements[0].line, f"malformed XML: <{name}> is never closed")
                )
            self._elements, self._open = [], []
        elif not self._open:
            return
        if len(self._elements) == MAX_ELEMENTS:
            raise Fault(self._elements[0].line, f"the sentence has over {MAX_ELEMENTS:,} elements")
        parent = self._open[-1] if self._open else -1
        self._open.append(len(self._elements))
        self._elements.append(Element(name, attributes, parent, self._line))

    def _end(self, name: str) -> None:
        self._depth -= 1
        if self._open and self._open.pop() == 0:
            self._found.append(self._elements)

    def _refuse_entity(self, name: str, *_: object) -> None:
        problem = f"the entity {name[:40]!r} is declared, and entities are not expanded"
        raise Fault(self._line, f"{problem}. Write its text in its place")

    def _leave_doctype(self) -> None:
        # A parser that knows of an unread DTD drops unknown entities from words without a sign.
        raise _EndOfDoctype(self._expat.CurrentByteIndex + 1)
