"""Web and mail addresses, handles and hashtags. No word ends inside one."""

import re

_ADDRESS = re.compile(r"^[@#]\w|\w@\w|://|^www\.|\bxn--|\w\.[a-z]{2,}/")
# Where no space marks an address off, its script does. A match starts only where a run of such
# characters does, so that a long run is read once.
_IN_UNSPACED_TEXT = re.compile(
    r"""(
        (?<![A-Za-z]) (?: [A-Za-z]+:// | www\. ) [\w!#-'*-/:;=?@~]* [\w/=]
      | (?<![\w.+-]) [\w.+-]* @ \w (?: [\w.-]* \w )?
      | (?<![\w-]) [A-Za-z][\w-]* (?: \.[a-z]{2,}\b )+ (?: / (?: [\w#%&+./=?~-]* [\w/=] )? )?
    )""",
    re.ASCII | re.VERBOSE,
)


def around_addresses(text: str) -> list[str]:
    """Every second part is an address in ASCII. For a script without spaces."""
    return _IN_UNSPACED_TEXT.split(text)


def is_address(token: str) -> bool:
    return bool(_ADDRESS.search(token))
