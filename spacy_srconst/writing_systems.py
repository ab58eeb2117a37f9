"""The scripts that put no spaces between words, as ranges for a regular expression's class."""

HAN = "\u3400-\u9fff"
KANA = "\u3040-\u30ff"
THAI = "\u0e00-\u0e7f"
SYLLABIC = KANA + HAN  # where a character is about a word, and counts as one
UNSPACED = f"{THAI}\u0e80-\u109f\u1780-\u17ff{SYLLABIC}"  # with Lao, Tibetan, Burmese and Khmer
