"""Having the package installed takes no extension's name. Each case needs a new process."""

import json
import subprocess
import sys

from small_pipelines import trained

START = """
import spacy, spacy_srconst.registry
from spacy.tokens import Doc, Span, Token
nlp = spacy.blank("xx")
"""


def run(code):
    done = subprocess.run([sys.executable, "-c", START + code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\n")[:-1]


def test_users_register_the_names_for_themselves_and_keep_them():
    printed = run("""
print([kind.has_extension(n) for kind in (Doc, Span, Token) for n in ("parse_tree", "parse_data")])
for kind in Doc, Span, Token:
    kind.set_extension("parse_tree", default="mine")
    kind.set_extension("parse_data", default="mine")
nlp.add_pipe("sr_constituency")
doc = nlp.make_doc("a b")
print({x._.get(name) for x in (doc, doc[:1], doc[0]) for name in ("parse_tree", "parse_data")})
""")
    assert printed == [str([False] * 6), "{'mine'}"]


def test_saved_trees_open_without_a_component_once_the_extensions_are_installed():
    doc = trained("sr_constituency")("The committee approved the plan.")
    saved = json.dumps(doc.to_json(underscore=["parse_data"]))
    printed = run(f"""
import json
spacy_srconst.install_extensions()
doc = Doc(nlp.vocab).from_bytes({doc.to_bytes()!r})
print(doc._.parse_tree, doc[:]._.parse_tree is not None, nlp("Other text")._.parse_tree)
print(Doc(nlp.vocab).from_json(json.loads({saved!r}))._.parse_tree)
print(Doc(nlp.vocab).from_json(doc.to_json(underscore=["parse_data"]))._.parse_tree)
""")
    tree = str(doc._.parse_tree)
    assert printed == [f"{tree} True None", tree, tree]


def test_python_and_spacy_are_left_as_they_were():
    printed = run("""
import sys
from spacy.tokens.underscore import Underscore
nlp.add_pipe("sr_constituency")
print({type(table) for table in Underscore.get_state()})
print([finder for finder in sys.meta_path if type(finder).__module__.startswith("spacy_srconst")])
""")
    assert printed == ["{<class 'dict'>}", "[]"]
