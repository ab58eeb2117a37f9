import json

import pytest

from spacy_srconst.corpora.paragraphs import extract_paragraphs


def said(text, format):
    return [*extract_paragraphs(text.encode(), format)]


@pytest.mark.parametrize("column", ["prepunctuation", "tags"])
def test_a_table_of_tokens_gives_each_speakers_turn(column):
    rows = ["Uh|0|,|", "we|0||", "<inaudible>|0||", "left|0|.|", "Did|1||", "you|1|?|"]
    table = "\n".join([f"token|speaker|punctuation|{column}", *rows])
    assert said(table, "token-table") == ["Uh, we left.", "Did you?"]


def test_a_text_grid_keeps_unsure_words_and_loses_the_tags():
    grid = '\t\ttext = "<UNIN/>, It <UNSURE>ran</UNSURE> off <UNIN/>."\n  text = "" \n'
    assert said(grid + '  text = "We left." \n', "text-grid") == ["It ran off.", "We left."]


def test_subtitles_are_joined_without_stage_directions():
    turns = {
        "TURNS": [{"UTTERANCES": ["It ran (laughs)", "off."]}, {"UTTERANCES": ["(all cheer)"]}]
    }
    assert said(json.dumps(turns), "subtitles") == ["It ran off."]


def test_chat_loses_the_names_of_those_in_it():
    log = "[09:31] <a1> well, it ran\n=== b2 has joined\n[09:32] <B2> a1: we left\n"
    assert said(log, "chat") == ["well, it ran", "we left"]


@pytest.mark.parametrize(
    ("format", "turn", "expected"),
    [
        ("meeting", "{gap} Uh , the {disfmarker} the T_V_ . {pause} .", "Uh, the the TV."),
        ("meeting --", 'It \'s a {disfmarker} a " tool " ?', 'It\'s a -- a "tool"?'),
        (
            "meeting",
            "Uh - huh , th - the multi - band wh - one",
            "Uh-huh, th- the multi-band wh- one",
        ),
    ],
)
def test_a_meeting_is_spaced_as_people_write(format, turn, expected):
    assert said(json.dumps({"meeting_transcripts": [{"content": turn}]}), format) == [expected]
