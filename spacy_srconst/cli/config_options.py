"""The options of the commands that read a config: `--code` and `--section.key value`."""

import argparse
import json
import re
from collections.abc import Sequence
from typing import Any

_OVERRIDE = re.compile(r"--(\w[\w-]*(?:\.[\w@-]+)+)(?:=(.*))?", re.DOTALL)


def add_config_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--code", metavar="FILE", help="Python that registers your own functions")
    parser.add_argument("--encoding", metavar="E", help="where it is not UTF-8 or UTF-16")
    parser.epilog = "--section.key VALUE changes a setting, as in --training.max_epochs 3."
    parse_declared = parser.parse_known_args

    # argparse cannot declare options by pattern, so these are taken out before it looks.
    def parse(arguments: Sequence[str], namespace: Any = None) -> tuple[Any, list[str]]:
        overrides, rest = split_overrides(arguments)
        options, unknown = parse_declared(rest, namespace)
        options.overrides = overrides
        return options, unknown

    parser.parse_known_args = parse  # type: ignore[assignment, method-assign]


def split_overrides(arguments: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """As in `spacy train`, a value is JSON or else text, and a setting without one is true."""
    overrides, rest, waiting = {}, [], list(arguments)
    while waiting:
        argument = waiting.pop(0)
        if match := _OVERRIDE.fullmatch(argument):
            setting, text = match[1].replace("-", "_"), match[2]
            if text is None:
                text = waiting.pop(0) if waiting and not waiting[0].startswith("--") else "true"
            overrides[setting] = _value(setting, text)
        else:
            rest.append(argument)
    return overrides, rest


def _value(setting: str, text: str) -> Any:
    if setting.startswith("paths."):
        return None if text in ("", "null") else text
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
