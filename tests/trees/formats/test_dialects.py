import io
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_srconst.cli import main
from spacy_srconst.errors import InputError
from spacy_srconst.resources.sources import Reader
from spacy_srconst.trees import Tree, read_trees
from spacy_srconst.trees.formats import treebank
from spacy_srconst.trees.formats.conllu import is_conllu, read_conllu
from spacy_srconst.trees.formats.dialects import NAMES
from spacy_srconst.trees.formats.notices import forget_notices

EXPORT = """%% word tag morph edge parent
#BOT WORDTAG
1\tART\tY\tArtikel
#EOT WORDTAG
#BOS 7 0 0 0
Das\tPDS\t--\tOA\t500
will\tVMFIN\t--\tHD\t501
(\t$(\t--\t--\t0
er\tPPER\t--\tSB\t501\tSB\t500
lesen\tVVINF\t--\tHD\t500 %% checked
.\t$.\t--\t--\t0
#500\tVP\t--\tOC\t501
#501\tS\t--\t--\t0
#EOS 7
"""
COLUMNS = """#begin document (a/b); part 000
a/b 0 0 Rain NN (TOP(S(NP*) - - * -
a/b 0 1 fell VBD (VP* - - * -
a/b 0 2 -LRB- -LRB- *) - - * -
a/b 0 3 /? . *)) - - * -

#end document
"""
# For each convention a file, and its trees without their roots.
FILES = {
    "dependency-lines": (
        "Owls/NNS hunt/VBP\n\n(ROOT\n  (S (NNS Owls) (VBP hunt)))\n\nnsubj(hunt-2, Owls-1)\n",
        "(S (NNS Owls) (VBP hunt))",
    ),
    "traces": (
        "( (IP-MAT (NP-SBJ *speaker*) (CONJ *) (P *に*) (SYM *) (NUM 0)\n"
        "  (CP (WNP-1 0) (C 0) (ADV *so*)) (VB 行く)) (ID 4_x;JP))",
        "(IP (SYM *) (NUM 0) (CP (ADV *so*)) (VB 行く))",
    ),
    "lemma-after-hyphen": (
        "( (IP-MAT (NP-SBJ *con*-D) (N-N Bók$-bók) (D-N $in-hinn) (NUM 0-0) (, ---) (. *-*) (, 0)\n"
        "  (NPR Vestur-Ey-vestur-ey) (NPR Efra<dash/>Seli-efrasel) (CODE <P_1>)) (ID X,.1))",
        "(IP (N Bók) (D in) (NUM 0) (, -) (. *) (NPR Vestur-Ey) (NPR Efra-Seli))",
    ),
    "lemma-nodes": (
        "(S (NP (no Jón Páll (lemma Jón Páll)\n  (exp_seg Jón-Páll))) (so kom (lemma koma)))",
        "(S (NP (no Jón-SP-Páll)) (so kom))",
    ),
    "metadata": (
        "( (META (ID-LOCAL a,.1)\n  (COMMENT see (b)))\n  (S0 (S-MAIN ) (grm \\) (lemma \\)))))",
        "(S0 (grm -RRB-))",
    ),
    "escaped-brackets": ("(NP (P \\() (N a) (P \\)))", "(NP (P -LRB-) (N a) (P -RRB-))"),
    "word-then-lemma": (
        "(S (sn.e-SUJ *0*) (v cantan cantar) (Fpa -Fpa- -Fpa-) (Fz * *) (Z 0 0) (d las el))",
        "(S (v cantan) (Fpa -LRB-) (Fz *) (Z 0) (d las))",
    ),
    "spaces": (
        "(S (NP (N Sinh viên)) (AP (A vui vẻ)) (. .))",
        "(S (NP (N Sinh-SP-viên)) (AP (A vui-SP-vẻ)) (. .))",
    ),
    "words-in-brackets": (
        "(S (NP-SBJ (*)) (VB\t(beli)) (SBAR (0) (NP (CD (0)) (NN (air minum)))))",
        "(S (VB beli) (SBAR (NP (CD 0) (NN air-SP-minum))))",
    ),
    "label-notes": (
        "(NP;*SBJ* (D##lem=un|g=m## un) (PONCT##lem=-## -) (N{A_1} a##b##) (; ;))",
        "(NP (D un) (PONCT -) (N a##b##) (; ;))",
    ),
    "layers": (
        "(S (N {english=Snow}{turkish=Kar}) (D {turkish=*NONE*}) (V {turkish=yağ dı} {english=a}))",
        "(S (N Kar) (V yağ-SP-dı))",
    ),
    "numbered-words": (
        "(S (VP (N 0=Das) (V 3=a=b)) (V 1=will) (P 2=er))",
        "(S (N Das) (V will) (P er) (VP (V a=b)))",
    ),
    "words-after-tree": (
        "(S (VP (N 0) (V 2)) (P 1))\tDas er )",
        "(S (N Das) (P er) (VP (V -RRB-)))",
    ),
    "export": (
        EXPORT,
        "(S (PDS Das) (VMFIN will) ($-LRB- -LRB-) (PPER er) (VP (VVINF lesen))) ($. .)",
    ),
    "ancora": (
        '<sentence>\n<sn><n pos="np00000" wd="Ana"/></sn>\n</sentence>',
        "(sentence (sn (np Ana)))",
    ),
    "alpino": (
        '<alpino_ds>\n<node cat="np"><node begin="0" pt="n" word="Jan"/></node></alpino_ds>',
        "(np (n Jan))",
    ),
    "tiger": ('<s><terminals>\n<t id="1" word="Ja" pos="PTKANT"/></terminals></s>', "(PTKANT Ja)"),
    "conll-2012": (COLUMNS, "(S (NP (NN Rain)) (VP (VBD fell) (-LRB- -LRB-)) (. ?))"),
    "sinica": (
        "#9:9.[12] S(theme:NP(Head:Nab:雨)|Head:VA11[+ASP]:停|particle:Ta:了)#，(COMMACATEGORY)",
        "(S (NP (Nab 雨)) (VA11 停) (Ta 了))",
    ),
    "n-best": ("12\t(TOP (NP (N a)))\n-3.5\t(TOP (VP (V a)))\n\n", "(NP (N a))"),
    "tree-names": ("1\t(NP (N a) (N b) (N c) (N d) (N e))", "(NP (N a) (N b) (N c) (N d) (N e))"),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("dialects") / "bank"


@pytest.fixture(scope="module")
def read(path):
    def read(text, **options):
        forget_notices()
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return [str(tree) for tree in read_trees(path, **options)]

    return read


@pytest.mark.parametrize("name", NAMES)
def test_each_convention_is_told_from_the_file_and_named(read, caplog, name):
    text, tree = FILES[name]
    assert read(text, layer="turkish") == [f"(TOP {tree})"]
    assert f"--dialect no-{name} " in caplog.text


@pytest.mark.parametrize("name", NAMES)
def test_a_file_from_windows_gives_the_same_trees(read, name):
    text, tree = FILES[name]
    saved = f"\n{text}\n\n{text}".replace("\n", " \r\n").encode("utf-16")
    assert read(saved, layer="turkish") == [f"(TOP {tree})"] * 2


@pytest.mark.parametrize("name", NAMES)
def test_what_was_converted_reads_back_unchanged(read, caplog, name):
    tree = f"(TOP {FILES[name][1]})"
    if name != "label-notes":
        assert (read(tree), caplog.text) == ([tree], "")
    assert read(tree, dialect="penn") == [tree]


@pytest.mark.parametrize("name", NAMES)
def test_word_counts_and_format_guesses_see_the_same_words(read, path, name):
    text, tree = FILES[name]
    read(text, layer="turkish")
    assert not is_conllu(path)
    if name != "layers":
        assert list(Reader().words([path])) == [Tree.from_string(f"(TOP {tree})").words()]


def test_a_trace_in_a_tidy_line_is_not_counted_as_a_word(read, path):
    read("(TOP (IP (NP *pro*) (VB-HD go)))")
    assert list(Reader().words([path])) == [["go"]]


@pytest.mark.parametrize(
    "tree",
    [
        "(NP (SYM *) (CD 0) (NN *pro*) (X (X *)))",
        "(NP (NP Kar) (NP *))",
        "(INTJ (UH ha-ha) (UH bye-bye))",
        "(NP (JJ well-known) (NN x-ray))",
        "(NP (SYM 1=1) (NN rule))",
        "(S (META (NN note)) (NN {a=b}) (NN set) (NN C##))",
    ],
)
def test_words_that_only_look_like_a_dialect_stay(read, caplog, tree):
    assert (read(f"(TOP {tree})"), caplog.text) == ([f"(TOP {tree})"], "")


def test_pairs_that_may_be_either_get_an_error_with_the_choices(read):
    text = "(S (N Sinh viên) (V làm bài))"
    with pytest.raises(InputError, match="line 1.*--dialect spaces.*--dialect word-then-lemma"):
        read(text)
    assert read(text, dialect="spaces") == ["(TOP (S (N Sinh-SP-viên) (V làm-SP-bài)))"]
    assert read(text, dialect=["word-then-lemma"]) == ["(TOP (S (N Sinh) (V làm)))"]


def test_a_first_line_can_stop_the_guessing(read):
    assert read("# dialect = penn\n(IP (NP *pro*) (V go))") == ["(TOP (IP (NP *pro*) (V go)))"]


def test_a_doubled_syllable_is_not_taken_for_a_lemma(read):
    with pytest.raises(InputError, match="--dialect spaces"):
        read("(S (N bầu trời) (A xanh xanh) (. .))")


def test_an_option_overrules_one_convention_or_all(read, caplog):
    text = "( (IP (NP;*SBJ* *pro*) (VB go)) (ID 1))"
    assert read(text, dialect="no-traces") == ["(TOP (IP (NP *pro*) (VB go)))"]
    caplog.clear()
    assert read(text, dialect="penn") == ["(TOP (IP (NP;*SBJ* *pro*) (VB go)))"]
    assert read("(S (A a a) (B b b))", dialect="spaces") == ["(TOP (S (A a-SP-a) (B b-SP-b)))"]
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("dialect", "message"),
    [("negra", "no dialect 'negra'.*export"), ("spaces,word-then-lemma", "exclude each other")],
)
def test_a_wrong_dialect_is_refused(read, dialect, message):
    with pytest.raises(InputError, match=message):
        read("(N a)", dialect=dialect)


def test_layers_must_be_chosen_among(read):
    with pytest.raises(InputError, match="--layer: english, turkish"):
        read(FILES["layers"][0], on_error=print)
    with pytest.raises(InputError, match="line 1: a word lacks the --layer english"):
        read(FILES["layers"][0], layer="english")


def test_a_decision_is_said_once_for_a_folder_however_it_is_read(tmp_path, caplog):
    for name in "abc":
        (tmp_path / name).write_text(FILES["traces"][0], "utf-8")
    assert len([*read_trees(tmp_path), *read_trees(tmp_path / "b")]) == 4
    assert len(caplog.text.splitlines()) == 1


def test_documents_and_scripts_beside_the_trees_are_passed_over(tmp_path):
    for name, text in [("README", "Hello"), ("fix.sh", "ls"), ("license.txt", "(NP (N law))")]:
        (tmp_path / name).write_text(text)
    assert [tree.text for tree in read_trees(tmp_path)] == ["law"]


@pytest.mark.parametrize(
    ("name", "label", "functions"),
    [("traces", "IP", ("MAT",)), ("export", "VP", ("OC",)), ("sinica", "NP", ("theme",))],
)
def test_function_tags_reach_the_nodes(read, path, name, label, functions):
    read(FILES[name][0])
    assert next(next(read_trees(path)).subtrees(label)).functions == functions


def test_without_cleaning_traces_and_lemmas_stay(read):
    text = "(TOP (IP-MAT (NP-SBJ *pro*) (VB fór-fara) (N heim-heim)) (ID 1))"
    assert read(text, clean=False) == [text]


def test_doubtful_leaves_get_a_warning_with_their_line(read, caplog):
    read("(S (-NONE- *T*-1) (-NONE- 0))\n(S (N Ada)\n  (-NONE- Ada)\n  (NP *T*-2))")
    first, second = caplog.text.splitlines()
    assert "line 3: 'Ada' is left out" in first
    assert "line 4: '*T*-2' is read as a word" in second


def test_words_in_an_editors_note_are_not_left_out_in_silence(read, caplog):
    assert read("( (CODE (CODE <heading>) (NP (N Prologue))))\n(N a)") == ["(TOP (N a))"]
    assert "CODE phrases are left out, with the words" in caplog.text


def test_a_second_root_in_conllu_gets_a_warning(path, caplog):
    path.write_text("# a\n" + "".join(f"{n}\ta\t_\tX\tX\t_\t0\troot\t_\t_\n" for n in (1, 2)))
    assert [tree.heads for tree in read_conllu(path)] == [[-1, -1]]
    assert "line 3: a second root" in caplog.text


def test_export_with_lemmas_and_spaces_counts_what_it_raises(read, caplog):
    rows = [row.replace("\t", " -- ", 1).replace("\t", "  ") for row in EXPORT.split("\n")]
    assert read("\n".join(rows) * 2) == [f"(TOP {FILES['export'][1]})"] * 2
    assert "raised 2 crossing branches in 2 trees" in caplog.text


def test_bllips_lists_give_their_first_trees(read):
    text = "2\ta.1\n-4.5\n(S1 (N a))\n-6\n(S1 (V a))\n\n0\ta.2\n\n1 a.3\n-1.5 -9\n(S1 (N a))\n"
    assert read(text, keep_failed=True) == ["(TOP (N a))", "(TOP)", "(TOP (N a))"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("export", "OC\t501", "OC\t502", "line 12: .*no node #502"),
        ("export", "OC\t501", "OC\t500", "line 6: .*cycle"),
        ("export", "#EOS 7\n", "", "line 5: .*#EOS"),
        ("export", "\tHD\t501", "", "line 7: .*columns"),
        ("conll-2012", "*))", "*)", "line 5: unbalanced"),
        ("conll-2012", "fell", "[WORD]", "line 3: .*skeleton"),
        ("sinica", "雨)", "雨", "line 1: unbalanced"),
        ("sinica", "particle:Ta:", "", "line 1: .*no tag"),
        ("numbered-words", "3=", "1=", "line 1: .*same number"),
        ("lemma-nodes", "(so kom", "(so) (so kom", "line 2: .*empty"),
    ],
)
def test_a_broken_sentence_has_its_line_and_costs_only_itself(read, name, old, new, message):
    text, tree = FILES[name]
    damaged = f"{text.replace(old, new)}\n{text}"
    with pytest.raises(InputError, match=message):
        read(damaged)
    errors = []
    assert (read(damaged, on_error=errors.append), len(errors)) == ([f"(TOP {tree})"], 1)


def test_a_parsers_output_on_a_pipe_is_not_held_back(monkeypatch):
    def one_line(*_):
        yield "(TOP (N a))"
        raise AssertionError("waited for a second line")

    monkeypatch.setattr(treebank, "read_lines", one_line)
    assert next(read_trees("-")).text == "a"


def test_a_dialect_is_told_on_a_pipe(monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO("(S (N a))\n(S (N hòa bình))".encode()))
    )
    assert [tree.words() for tree in read_trees("-")] == [["a"], ["hòa bình"]]


shapes = st.recursive(
    st.none(), lambda inner: st.lists(inner, min_size=1, max_size=3), max_leaves=9
)


@given(shapes, st.randoms(use_true_random=False))
def test_raising_keeps_every_word_and_every_phrase_without_a_gap(read, shape, random):
    order = list(range(str(shape).count("None")))
    random.shuffle(order)
    numbers, phrases = iter(order), []

    def write(node):
        if node is None:
            return f"(T {(number := next(numbers))}=w{number})"
        text = f"(P {' '.join(map(write, node))})"
        phrases.append(sorted(map(int, re.findall(r"(\d+)=", text))))
        return text

    [printed] = read(write(shape), dialect="numbered-words")
    tree = Tree.from_string(printed)
    assert tree.words() == [f"w{number}" for number in sorted(order)]
    assert len(tree.phrases()) == len(phrases)
    whole = [x for x in phrases if x[-1] - x[0] == len(x) - 1]
    found = [node.words() for node in tree.phrases()]
    assert all([f"w{number}" for number in x] in found for x in whole)


SCRAPS = [*"()\t\n *-0:|#{}=\\$", "", "500", "#BOS 1\n", "#EOS\n", "(lemma", "Head:", "%%", "²"]
edits = st.lists(
    st.tuples(st.integers(0, 300), st.integers(0, 6), st.sampled_from(SCRAPS)), max_size=4
)


@settings(max_examples=400)
@given(st.sampled_from(NAMES), st.none() | st.sampled_from(NAMES), edits, st.booleans())
def test_a_damaged_file_gives_sound_trees_or_errors(read, name, dialect, edits, keep_failed):
    text = FILES[name][0]
    for at, length, scrap in edits:
        at %= len(text) + 1
        text = text[:at] + scrap + text[at + length :]
    errors = []
    options = {"dialect": dialect, "layer": "turkish", "keep_failed": keep_failed}
    for printed in read(text, on_error=errors.append, **options):
        assert all(node.children for node in Tree.from_string(printed).phrases())
    lines = [int(re.search(r"bank, line (\d+): ", str(error))[1]) for error in errors]
    assert all(1 <= line <= text.count("\n") + 1 for line in lines)


OWLS = "(ROOT (S (NNS Owls) (VBP hunt)))"
ROWS = "1\tOwls\t_\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\thunt\t_\tVERB\tVBP\t_\t0\troot\t_\t_\n\n"


@pytest.mark.parametrize(
    "sentence",
    [
        f"{OWLS}\nconj:and(hunt-2', 1,000-4)\npunct(hunt-2, (-3)\nnmod:poss(a b-1, )-5)\n\n",
        f"{OWLS}\n('Owls', 2, 'nsubj')\n(\"n't\", '0', 'root')\n('(', 2, 'punct')\n",
        f"# text = Owls hunt\n# constituency = {OWLS}\n{ROWS}",
        f"{OWLS}\n\n{ROWS}",
        "Sentence #1 (2 tokens):\n(Owls hunt\n\nTokens:\n[Text=Owls PartOfSpeech=NNS]\n\n"
        "Constituency parse: \n(ROOT\n  (S (NNS Owls)\n    (VBP hunt)))\n\n\n"
        "Dependency Parse (enhanced plus plus dependencies):\nroot(ROOT-0, hunt-2)\n\n"
        "Extracted the following NER entity mentions:\nOwls\tMISC\n\n",
    ],
    ids=["stanford", "stanza", "stanza-conllu", "conll2007", "corenlp"],
)
def test_a_parsers_output_gives_its_trees(path, capsys, sentence):
    path.write_bytes(sentence.encode() * 2)
    assert main(["convert", str(path), "-"]) == 0
    assert capsys.readouterr().out == "(TOP (S (NNS Owls) (VBP hunt)))\n" * 2


def test_a_broken_tree_among_dependencies_is_still_an_error(read):
    with pytest.raises(InputError, match="line 3"):
        read(f"{OWLS}\nnsubj(hunt-2, Owls-1)\n{OWLS[:-1]}\nnsubj(hunt-2, Owls-1)\n")
