"""What the page can ask, and where each question goes."""

import json
import mimetypes
from collections.abc import Iterator
from functools import partial
from time import monotonic
from typing import Any

from flask import Blueprint, Flask, Response, current_app, request
from spacy.language import Language

from ..engine.search.options import SETTINGS
from ..errors import InputError
from ..inference.language import foreign_language, language_name
from ..storage.files import SURROGATE, Upload
from ..trees.drawing.html import colour_variables
from ..trees.drawing.svg import DARK_STYLE
from ..trees.search import Pattern
from . import guards, questions
from .pipelines import Pipelines
from .views import bracket_line, tree_view
from .workspace import Text, Workspaces

MAX_TYPED = 100_000  # characters
N_READINGS = 5
EXAMPLES = [
    ("passives", "VP < (/^VB/ < /^(am|is|are|was|were|be|been|being)$/) < (VP < VBN)"),
    ("relative clauses", "SBAR > NP < /^WH/"),
    ("because-clauses", "SBAR <, (IN < /^[Bb]ecause$/)"),
    ("questions", "SBARQ | SQ !> SBARQ"),
    ("two objects", "VP < (NP $+ NP)"),
    ("nouns with two adjectives", "NP < (JJ $++ JJ)"),
    ("coordinated verbs", "VP < (VP $++ (CC $++ VP))"),
]
_PROGRESS_SECONDS = 0.1

api = Blueprint("api", __name__, url_prefix="/api")


def make_app(models: dict[str, str | None]) -> Flask:
    """`models` has what `load_pipeline` takes, by the name that the page shows."""
    mimetypes.add_type("text/javascript", ".js")  # the registry of Windows may say otherwise
    app = Flask(__name__)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.extensions.update(pipelines=Pipelines(models), workspaces=Workspaces())
    guards.guard(app)
    app.add_url_rule("/", "page", partial(app.send_static_file, "index.html"))
    app.add_url_rule("/trees.css", view_func=_colours)
    app.register_blueprint(api)
    return app


def _colours() -> Response:
    light, dark = colour_variables(0), colour_variables(1)
    rules = f":root{{color-scheme:light dark;{light}}}"
    rules += f"@media (prefers-color-scheme:dark){{:root{{{dark}}}}}{DARK_STYLE}"
    return Response(rules, mimetype="text/css")


@api.post("/about")
def about() -> dict[str, Any]:
    choices = {"models": list(_pipelines().models), "settings": list(SETTINGS)}
    return {**choices, "examples": EXAMPLES, "max_bytes": guards.MAX_UPLOAD}


@api.post("/parse")
def parse() -> dict[str, Any]:
    nlp, tops = _parse_typed()
    shown = tops[: _field("limit", int, len(tops))]
    note = ""
    if foreign_language(_field("text", str), lang := str(nlp.lang)):
        note = f"This does not look like {language_name(lang)}, so its trees may be nonsense."
    return {"total": len(tops), "trees": [_view(top, nlp.lang) for top in shown], "note": note}


@api.post("/readings")
def readings() -> dict[str, Any]:
    """The whole text is parsed again, so that the sentence is read in its context."""
    nlp, tops = _parse_typed(N_READINGS)
    if not 0 <= (index := _field("sentence", int)) < len(tops):
        raise InputError("The text has no such sentence.")
    candidates = tops[index].span._.parse_candidates
    return {"trees": [_view(top, nlp.lang) for top in candidates]}


@api.post("/add")
def add() -> Response:
    """The name is only shown, and tells the file's format."""
    request.max_content_length = guards.MAX_UPLOAD
    name, model, setting = (request.args[key] for key in ("name", "model", "setting"))
    upload, encoding = Upload(name, request.get_data()), request.args.get("encoding") or None
    workspaces, workspace, pipelines = _workspaces(), _workspace(), _pipelines()

    def work() -> questions.Work[None]:
        nlp, parser = pipelines.get(model, setting), f"{model}, {setting}"
        check_room = workspaces.room_check(workspace, name)
        file = yield from questions.parse_file(upload, encoding, pipelines, nlp, parser, check_room)
        workspaces.add(workspace, file)

    return _stream(work())


@api.post("/files")
def files() -> dict[str, Any]:
    listed = _workspaces().files(_workspace())
    return {
        "files": [
            {"id": f.id, "name": f.name, "parser": f.parser, "sentences": f.n_sentences}
            for f in listed
        ]
    }


@api.post("/remove")
def remove() -> dict[str, Any]:
    _workspaces().remove(_workspace(), _field("ids", list))
    return {}


@api.post("/trees")
def trees() -> Response:
    lines = [bracket_line(s.top) + "\n" for text in _texts() for s in text.sentences]
    return Response("".join(lines), mimetype="text/plain")


@api.post("/tree")
def tree() -> dict[str, Any]:
    number = _field("sentence", int)
    for text in _texts():
        for sentence in text.sentences:
            if sentence.number == number:
                return _view(sentence.top, "en" if text.is_english else "")
    raise InputError("The file has no such sentence.")


@api.post("/matches")
def matches() -> Response:
    return _stream(questions.matches(_texts(), _finder(), _field("skip", int, 0)))


@api.post("/matches-csv")
def matches_csv() -> Response:
    return _stream(questions.matches_csv(_texts(), _finder()))


@api.post("/measures")
def measures() -> Response:
    return _stream(questions.measure(_texts()))


@api.post("/measures-csv")
def measures_csv() -> Response:
    return _stream(questions.measures_csv(_texts()))


def _pipelines() -> Pipelines:
    return current_app.extensions["pipelines"]


def _workspaces() -> Workspaces:
    return current_app.extensions["workspaces"]


def _workspace() -> str:
    return request.headers["X-Workspace"]


def _field(name: str, kind: type, default: Any = ...) -> Any:
    body = request.get_json()
    value = body.get(name) if isinstance(body, dict) else None
    if value is None and default is not ...:
        return default
    if type(value) is not kind:
        raise InputError(f"The request needs a {kind.__name__} as its {name}.")
    return value


def _parse_typed(n_best: int | None = None) -> tuple[Language, list[Any]]:
    if len(text := _field("text", str)) > MAX_TYPED:
        raise InputError(
            f"This box takes {MAX_TYPED:,} characters. Add a longer text as a file, under Search."
        )
    nlp = _pipelines().get(_field("model", str), _field("setting", str), n_best)
    [doc] = _pipelines().parse(nlp, [SURROGATE.sub("\ufffd", text)], nlp.make_doc)
    return nlp, list(doc._.parse_tree)


def _view(top: Any, language: str | None) -> dict[str, Any]:
    options = {name: _field(name, bool, False) for name in ("functions", "unsure")}
    return tree_view(top, language == "en", **options)


def _texts() -> list[Text]:
    """The one that the request names, or else all of the tab's."""
    wanted = _field("text", int, None)
    if texts := [t for t in _workspaces().texts(_workspace()) if wanted in (None, t.id)]:
        return texts
    raise InputError("The server no longer has these files. Add them again.")


def _finder() -> questions.Finder:
    if (pattern := _field("pattern", str, None)) is not None:
        return Pattern(pattern, timeout=questions.SENTENCE_SECONDS).search
    measurer = questions.measurer_for(list(_workspaces().texts(_workspace())))
    return questions.count_finder(measurer, _field("count", str))


def _stream(work: questions.Work[Any]) -> Response:
    """Lines of JSON. If the browser goes away, writing one fails, and that ends the work."""

    def lines() -> Iterator[dict[str, Any]]:
        due = monotonic() + _PROGRESS_SECONDS
        try:
            while True:
                share = next(work)
                if monotonic() > due:
                    yield {"progress": share}
                    due = monotonic() + _PROGRESS_SECONDS
        except StopIteration as end:
            yield {"result": end.value}
        except Exception as error:
            yield {"error": guards.describe(error)}

    return Response((json.dumps(line) + "\n" for line in lines()), mimetype="application/x-ndjson")
