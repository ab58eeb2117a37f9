"""Write a Universal Dependencies treebank as train.conllu, dev.conllu and test.conllu."""

import argparse
import sys
from pathlib import Path

from spacy_srconst.corpora import Sources
from spacy_srconst.corpora.universal import TREEBANKS, prepare_treebank
from spacy_srconst.errors import SrconstError


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help=f"{', '.join(TREEBANKS)}, or any other with --source")
    parser.add_argument("output", type=Path)
    parser.add_argument("--source", default="", help="default: SRCONST_DATA/ud, else a download")
    options = parser.parse_args(arguments)
    source = options.source.strip('"')  # on Windows, a project's commands keep their quotes
    sources = Sources(Path(source).expanduser() if source else None)
    try:
        counts = prepare_treebank(options.name, options.output, sources)
    except (SrconstError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    sizes = ", ".join(f"{count:,} {split}" for split, count in counts.items())
    print(f"Wrote {sizes} trees to {options.output}.", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
