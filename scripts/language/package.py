"""Writing languages/xx: a pipeline that pip installs, and its card."""

import json
import shutil
from pathlib import Path
from string import Template

import spacy

from spacy_srconst import __version__, explain, read_trees
from spacy_srconst.backends.packages import DISTRIBUTION, package_name
from spacy_srconst.corpora.language_text import text_languages
from spacy_srconst.corpora.teacher_text import text_credits
from spacy_srconst.jobs.paragraphs import count_labelled_words
from spacy_srconst.storage.files import atomic_folder, open_output, regular_files

from .recipe import Recipe
from .steps import COMPONENT

TEMPLATES = Path(__file__).with_name("templates")


def write_package(recipe: Recipe, scores: dict[str, float], version: str, own_text: str) -> None:
    """`own_text` names the unlabelled text, if it is not that of the language's manifest."""
    module, needed = package_name(recipe.code), f"{DISTRIBUTION}>={__version__}"
    nlp = spacy.load(recipe.work("pipeline"))
    trees = list(read_trees(recipe.trees("train")))
    labels = sorted({phrase.label for tree in trees for phrase in tree.phrases()})
    fields = {
        **vars(recipe),
        **{name.replace(" ", "_"): f"{value:.1f}" for name, value in scores.items()},
        "distribution": f"{DISTRIBUTION}-{recipe.code}",
        "module": module,
        "version": version,
        "needed": needed,
        "tree": nlp(recipe.example)._.parse_tree[0],
        "n_trees": f"{len(trees):,}",
        "n_words": f"{sum(map(count_labelled_words, regular_files(recipe.work('labelled')))):,}",
        "labels": "\n".join(
            f"| `{each}` | {explain(each, recipe.code) or ''} |" for each in labels
        ),
        "tags": " ".join(f"`{tag}`" for tag in nlp.get_pipe(COMPONENT).tags),
        "texts": _credits(recipe, own_text),
    }
    with atomic_folder(recipe.package / module) as folder:
        shutil.copytree(recipe.work("pipeline"), folder / "pipeline")
        meta = json.loads((folder / "pipeline/meta.json").read_bytes())
        meta.update(name=module, version=version, license=recipe.licence, requirements=[needed])
        meta["description"] = f"A constituency parser for {recipe.name}"
        for place in folder, folder / "pipeline":  # spaCy looks in both
            with open_output(place / "meta.json") as out:
                print(json.dumps(meta, indent=2), file=out)
        _fill("__init__.py", folder, fields)
    for name in "pyproject.toml", "README.md":
        _fill(name, recipe.package, fields)


def _credits(recipe: Recipe, own_text: str) -> str:
    if own_text or recipe.code not in text_languages():
        return f"| {Path(own_text or recipe.text).name} | to be filled in | to be filled in |"
    return "\n".join(f"| {' | '.join(credit)} |" for credit in text_credits(recipe.code))


def _fill(name: str, folder: Path, fields: dict[str, object]) -> None:
    with open_output(folder / name) as out:
        out.write(Template((TEMPLATES / f"{name}.in").read_text("utf-8")).substitute(fields))
