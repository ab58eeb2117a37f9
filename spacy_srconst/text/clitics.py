"""Where a treebank cuts the tokens that spaCy leaves whole, as Indonesian's "rumah|nya"."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from .addresses import is_address

Cuts = tuple[int, ...]  # offsets inside a token

_FEWEST_TOKENS, _LEAST_SHARE = 10, 0.6  # of the different tokens with an affix, for it to be cut
_SHORTEST_HOST = 2
_COMMON_WORD = 20  # occurrences
_NAME_RATIO = 2  # a name has a capital inside a sentence over so many times as often as not
_AFTER_SMALL_LETTER = re.compile(r"(?<=[a-z,] )[^\W\d_]+")
# No word holds these, but spaCy leaves them in "Sí—dijo" and "-¿Qué".
_MARK = re.compile(r"[—¿¡«»]|(?<!\d)–|--+|(?<![?!])[?!]+(?=[-—–¿¡])")
# spaCy cuts off an elided word only before a letter, and so not in l'"affaire" or d'1,60.
_ELIDED = re.compile(r"([^\W\d_]+['’])(?:[\"“”«(\[]+(?=\w)|(?=\d))")


@dataclass(frozen=True)
class Clitics:
    """Marks in `infixes` are cut from both neighbours. `exceptions` are in lower case."""

    prefixes: Sequence[str]
    suffixes: Sequence[str]
    infixes: Sequence[str]
    exceptions: Mapping[str, Sequence[int]]

    def cuts(self, token: str) -> Cuts:
        if is_address(token):
            return ()
        lower = _lower(token)
        if lower in self.exceptions and not _is_initial(token):
            return _inside(token, [self.exceptions[lower]])
        found = [_infix(lower, each) for each in self.infixes]
        if "/" not in token:  # a path may hold anything
            found += (mark.span() for mark in _MARK.finditer(token))
        if edges := _inside(token, found):
            # Each part is a word with exceptions of its own, as in "bertanya-tanya".
            for start, end in pairwise([0, *edges, len(token)]):
                found.append(tuple(start + cut for cut in self.cuts(token[start:end])))
            return _inside(token, found)
        found += (_prefix(lower, each) for each in self.prefixes)
        found += (_suffix(lower, each) for each in self.suffixes)
        found.append(self._hyphenated(lower))
        if elided := _ELIDED.match(lower):
            found.append(tuple(range(elided.end(1), elided.end() + 1)))
        return _inside(token, found)

    def _hyphenated(self, token: str) -> Cuts:
        """Suffixes that start with a hyphen can follow one another, as in "donne-le-moi"."""
        cuts, end = [], len(token)
        while (at := token.rfind("-", 0, end)) > 0 and token[at:end] in self.suffixes:
            if not _is_host(token[max(at - _SHORTEST_HOST, 0) : at]):
                break
            cuts.append(end := at)
        return tuple(cuts)

    def sparing_names(self, text: Iterable[str]) -> Clitics:
        """A copy that leaves whole the names in this text, such as "Kenya" where "nya" is cut."""
        counts = Counter(word for line in text for word in _AFTER_SMALL_LETTER.findall(line))
        names = {
            _lower(word): ()
            for word, n in sorted(counts.items())
            if word.istitle() and n > _NAME_RATIO * max(counts[word.lower()], 1) and self.cuts(word)
        }
        return replace(self, exceptions={**names, **self.exceptions})

    @staticmethod
    def learn(
        sentences: Iterable[tuple[Sequence[str], Sequence[str]]], suffixes: Iterable[str] = ()
    ) -> Clitics:
        """From each sentence's words and its tokens, which have the same characters. `suffixes`
        are cut too, however few of them the sentences have."""
        seen: dict[str, Counter[Cuts]] = defaultdict(Counter)
        letters = Counter[str]()
        for words, tokens in sentences:
            letters.update(word for word in words if len(word) == 1 and word.islower())
            ends, start = set(accumulate(len("".join(word.split())) for word in words)), 0
            for token in filter(None, ("".join(token.split()) for token in tokens)):
                seen[_lower(token)][
                    tuple(i for i in range(1, len(token)) if start + i in ends)
                ] += 1
                start += len(token)
        usual = {token: counts.most_common(1)[0][0] for token, counts in seen.items()}
        cut = [(token, cuts) for token, cuts in usual.items() if cuts]
        # spaCy takes every letter before a stop for an abbreviation, even in "il y en a."
        usual |= {f"{letter}.": (1,) for letter, n in letters.items() if n >= _COMMON_WORD}

        def regular(candidates: Iterable[str], rule: Callable[[str, str], Cuts]) -> list[str]:
            affixes = []
            for affix, count in sorted(Counter(candidates).items()):
                if count >= _FEWEST_TOKENS:
                    pairs = [(rule(token, affix), cuts) for token, cuts in usual.items()]
                    agrees = [set(own) <= set(cuts) for own, cuts in pairs if own]
                    affixes += [affix] * (sum(agrees) > _LEAST_SHARE * len(agrees))
            return affixes

        marks = (token[at] for token, cuts in cut for at in cuts if not token[at].isalnum())
        rules = (
            regular((token[: cuts[0]] for token, cuts in cut), _prefix),
            sorted({*suffixes, *regular((token[cuts[-1] :] for token, cuts in cut), _suffix)}),
            regular(marks, _infix),
        )
        by_rule = Clitics(*rules, {}).cuts
        return Clitics(*rules, {t: cuts for t, cuts in sorted(usual.items()) if cuts != by_rule(t)})


def _inside(token: str, found: Iterable[Sequence[int]]) -> Cuts:
    return tuple(sorted({cut for cuts in found for cut in cuts if 0 < cut < len(token)}))


def _lower(token: str) -> str:
    lower = token.lower()
    return lower if len(lower) == len(token) else token


def _is_initial(token: str) -> bool:
    return token[1:] == "." and token.isupper()


def _prefix(token: str, affix: str) -> Cuts:
    host = token.removeprefix(affix)
    return (len(affix),) if host != token and _is_host(host[:_SHORTEST_HOST]) else ()


def _suffix(token: str, affix: str) -> Cuts:
    host = token.removesuffix(affix)
    return (len(host),) if host != token and _is_host(host[-_SHORTEST_HOST:]) else ()


def _infix(token: str, mark: str) -> Cuts:
    parts = token.split(mark)
    if not all(map(_is_host, parts)):
        return ()
    ends = accumulate(len(part) + 1 for part in parts[:-1])
    return tuple(cut for end in ends for cut in (end - 1, end))


def _is_host(text: str) -> bool:
    return len(text) >= _SHORTEST_HOST and text.isalpha()
