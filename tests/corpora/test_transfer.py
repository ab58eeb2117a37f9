import socket
from datetime import datetime, timedelta, timezone
from email.utils import format_datetime
from pathlib import Path

import pytest

from spacy_srconst.corpora.download import get
from spacy_srconst.corpora.transfer import BusyError, UnavailableError, transfer

CONTENT = bytes(range(256)) * 4


@pytest.fixture
def fetch(server):
    server.files["/a"] = CONTENT

    def fetch(*faults, max_bytes=2000, pauses=None):
        server.faults["a"] = [*faults]
        assert transfer(f"{server.url}/a", Path("a"), max_bytes, pauses)
        return Path("a").read_bytes()

    return fetch


def test_pauses_grow(server, fetch):
    assert fetch(429, 500, 503, (502, "soon")) == CONTENT
    assert server.waits == [1, 4, 15, 60]


@pytest.mark.parametrize("status", [403, 429, 503])
def test_the_host_says_how_long_to_wait(server, fetch, status):
    assert fetch((status, "120")) == CONTENT
    assert server.waits == [120]


def test_the_host_says_until_when_to_wait(server, fetch):
    date = format_datetime(datetime.now(timezone.utc) + timedelta(seconds=290), usegmt=True)
    assert fetch((429, date), (429, "Sun, 06 Nov 1994 08:49:37 GMT")) == CONTENT
    assert server.waits[0] > 60 and server.waits[1] == 4


def test_a_long_wait_is_left_to_the_user(server, fetch):
    with pytest.raises(BusyError, match="a wait of 3,600 s"):
        fetch((429, "3600"))
    assert (server.asked, server.waits) == (["a"], [])


def test_a_refusal_is_not_asked_again(server, fetch):
    with pytest.raises(UnavailableError, match="403"):
        fetch(403)
    assert server.asked == ["a"]


def test_without_a_connection_the_wait_is_short(server):
    with socket.socket() as closed, pytest.raises(UnavailableError):
        closed.bind(("127.0.0.1", 0))
        transfer(f"http://127.0.0.1:{closed.getsockname()[1]}/a", Path("a"), 10)
    assert server.waits == [1]


def test_a_broken_download_goes_on_for_as_long_as_it_gains(server, fetch):
    assert fetch(*["cut"] * 6) == CONTENT
    assert server.starts == [0, 512, 768, 896, 960, 992, 1008]
    assert [*Path().iterdir()] == [Path("a")]


def test_without_ranges_it_starts_again_but_not_for_ever(server, fetch):
    server.has_ranges = False
    with pytest.raises(UnavailableError, match="broke off"):
        fetch(*["cut"] * 99)
    assert len(server.asked) == 5
    assert fetch() == CONTENT


@pytest.mark.parametrize(
    ("content", "start"), [(CONTENT, 512), (CONTENT[::-1], 0)], ids=["same", "changed"]
)
def test_a_later_run_resumes_unless_the_file_has_changed(server, fetch, content, start):
    with pytest.raises(UnavailableError):
        fetch("cut", pauses=())
    server.files["/a"] = content
    assert fetch() == content
    assert server.starts == [0, start]


def test_a_range_that_is_refused_is_given_up(server, fetch):
    assert fetch("cut", 416) == CONTENT
    assert server.starts == [0, 0]


def test_a_file_that_is_too_large_is_refused(fetch):
    with pytest.raises(UnavailableError, match="larger than 1,000 bytes"):
        fetch(max_bytes=1000)
    assert not [*Path().iterdir()]


def test_get_gives_the_content_or_none(server, fetch):
    assert [get(f"{server.url}/{name}", ()) for name in "ab"] == [CONTENT, None]
