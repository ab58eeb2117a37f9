"""What the labels, tags and function tags of English treebanks mean."""

from .binarising import PART_MARK
from .formats.cleaning import function_tags, split_label

PHRASES = {
    "TOP": "root of a tree",
    "ROOT": "root of a tree",
    "S": "clause in the word order of a statement, or a command",
    "SBAR": "subordinate clause, with any word that introduces it, such as 'that' or 'who'",
    "SBARQ": "direct question that starts with a wh-word",
    "SINV": "statement whose verb comes before its subject",
    "SQ": "yes-or-no question, or the part of a wh-question after the wh-phrase",
    "ADJP": "adjective phrase",
    "ADVP": "adverb phrase",
    "CONJP": "conjunction of several words, such as 'as well as'",
    "FRAG": "fragment: words that make no whole clause",
    "INTJ": "interjection or filler",
    "JJP": "adjective phrase inside a noun phrase",
    "LST": "marker of a list item, with its punctuation",
    "NAC": "words that are grouped, though they make no true phrase",
    "NML": "group of words that modifies a noun, such as 'New York' in 'New York streets'",
    "NP": "noun phrase",
    "NX": "noun with its own modifiers, inside a noun phrase that has several",
    "PP": "prepositional phrase",
    "PRN": "parenthetical remark",
    "PRT": "particle of a phrasal verb",
    "QP": "quantity of several words, such as 'more than ten'",
    "RRC": "relative clause without a pronoun or a verb",
    "UCP": "coordination of phrases of different kinds",
    "VP": "verb phrase",
    "WHADJP": "adjective phrase with a wh-word, such as 'how big'",
    "WHADVP": "adverb phrase with a wh-word, such as 'why'",
    "WHNP": "noun phrase with a wh-word, such as 'which book'",
    "WHPP": "prepositional phrase with a wh-word, such as 'for whom'",
    "X": "words that could not be analysed",
    "EDITED": "false start, which the speaker then corrects",
    "EMBED": "separate utterance inside another",
    "META": "remark about the text, such as a translator's note",
    "CODE": "markup that is no part of the sentence",
    "TYPO": "word that was typed in several pieces",
    "CAPTION": "caption of a figure or table",
    "CIT": "citation",
    "HEADING": "heading of a section",
    "TITLE": "title of a document",
}

TAGS = {
    "ADD": "web or e-mail address",
    "AFX": "prefix or suffix that stands as a word",
    "AUX": "auxiliary verb",
    "AUXG": "auxiliary verb that ends in -ing",
    "CC": "coordinating conjunction, such as 'and'",
    "CD": "cardinal number",
    "DT": "determiner, such as 'the'",
    "EX": "'there' as in 'there is'",
    "FW": "foreign word",
    "GW": "piece of a word that was wrongly split",
    "HYPH": "hyphen or slash between the parts of a compound",
    "IN": "preposition or subordinating conjunction",
    "JJ": "adjective",
    "JJR": "comparative adjective, such as 'bigger'",
    "JJS": "superlative adjective, such as 'biggest'",
    "LS": "number or letter of a list item",
    "MD": "modal verb, such as 'can'",
    "NFP": "punctuation without a grammatical role, such as a bullet or an emoticon",
    "NN": "singular or mass noun",
    "NNP": "singular proper noun",
    "NNPS": "plural proper noun",
    "NNS": "plural noun",
    "PDT": "word before a determiner, such as 'all' in 'all the time'",
    "POS": "possessive ending, such as the 's of \"Kim's\"",
    "PRP": "personal pronoun",
    "PRP$": "possessive pronoun, such as 'her' in 'her book'",
    "RB": "adverb",
    "RBR": "comparative adverb, such as 'sooner'",
    "RBS": "superlative adverb, such as 'soonest'",
    "RP": "particle, such as 'up' in 'give up'",
    "SYM": "symbol",
    "TO": "'to' before an infinitive, and in older treebanks any 'to'",
    "UH": "interjection",
    "VB": "verb in its base form",
    "VBD": "verb in the past tense",
    "VBG": "verb that ends in -ing: a gerund or present participle",
    "VBN": "past participle",
    "VBP": "verb in the present tense, other than the third person singular",
    "VBZ": "verb in the present tense, third person singular",
    "WDT": "wh-determiner, such as 'which', or the 'that' of a relative clause",
    "WP": "wh-pronoun, such as 'who'",
    "WP$": "possessive wh-pronoun: 'whose'",
    "WRB": "wh-adverb, such as 'where'",
    "XX": "word that is broken off or cannot be made out",
    ".": "punctuation that ends a sentence",
    ",": "comma",
    ":": "colon, semicolon, dash or ellipsis",
    "``": "opening quotation mark",
    "''": "closing quotation mark",
    "$": "currency sign",
    "#": "number sign or pound sign",
    "-LRB-": "opening bracket",
    "-RRB-": "closing bracket",
    "-LSB-": "opening square bracket",
    "-RSB-": "closing square bracket",
    "-LCB-": "opening curly bracket",
    "-RCB-": "closing curly bracket",
    "-NONE-": "trace: the place of something that is moved or left unsaid",
    "_SP": "white space",
}

FUNCTIONS = {
    "ADV": "acting as an adverb",
    "BNF": "for whose benefit something is done",
    "CLF": "cleft, as in 'it was Kim who left'",
    "CLR": "closely tied to the verb, as in 'rely on luck'",
    "DIR": "direction: where from or where to",
    "DTV": "recipient, as in 'give it to Kim'",
    "ETC": "open end of a list, such as 'and so on'",
    "EXT": "extent: how far or how much",
    "FRM": "formula",
    "HLN": "headline or dateline",
    "IMP": "imperative",
    "LGS": "doer of a passive verb, after 'by'",
    "LOC": "location",
    "MNR": "manner or means",
    "NOM": "acting as a noun phrase",
    "PRD": "predicate that is no verb phrase, as in 'is happy'",
    "PRP": "purpose or reason",
    "PUT": "place where something is put",
    "SBJ": "subject",
    "SEZ": "quoted after 'be', as in 'she was like, no'",
    "TMP": "time: when, how long or how often",
    "TPC": "topic, moved to the front of its clause",
    "TTL": "title of a work",
    "UNF": "unfinished",
    "VOC": "name by which someone is addressed",
}

_CATEGORIES = PHRASES | TAGS


def explain(label: str) -> str | None:
    """A plain description of an English label, tag or function tag, or None if it is unknown.

    explain("NP-SBJ") is "noun phrase (subject)". "-PRP" is the function tag and "PRP" the pronoun.
    """
    if label in _CATEGORIES:
        return _CATEGORIES[label]
    if label.removeprefix("-") in FUNCTIONS:
        return FUNCTIONS[label.removeprefix("-")]
    if (whole := label.removesuffix(PART_MARK)) in PHRASES:
        return f"part of a larger node, in a binary tree: {PHRASES[whole]}"
    category = _CATEGORIES.get(split_label(label)[0])
    functions = "; ".join(FUNCTIONS.get(name, name) for name in function_tags(label))
    return f"{category} ({functions})" if category and functions else category
