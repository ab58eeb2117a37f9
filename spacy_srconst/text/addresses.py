"""Which tokens are web or mail addresses, handles and hashtags. No word ends inside one."""

import re

_ADDRESS = re.compile(r"^[@#]\w|\w@\w|://|^www\.|\bxn--|\w\.[a-z]{2,}/")


def is_address(token: str) -> bool:
    return bool(_ADDRESS.search(token))
