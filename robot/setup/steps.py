"""The steps that try, show and save what the questions have gathered."""

from flask import Blueprint, abort, flash, request, session
from werkzeug import Response

from robot.logs.archives import File
from robot.reports.documents.blocks import Block, Heading, Para
from robot.reports.documents.comparison import comparison_blocks
from robot.reports.documents.rules_explained import explain_rules
from robot.reports.documents.slips import slip_blocks
from robot.reports.i18n.voice import Text
from robot.rulebook import Timetable
from robot.rulecheck import check_rules
from robot.service.reloading import ReloadAnswer, ask_to_reload, describe_change
from robot.setup import answers, choosing, last_year, saving
from robot.setup.announcement import announcement as announcement_text
from robot.setup.config_file import servers_of
from robot.setup.draft import Draft
from robot.setup.forms import Refused
from robot.setup.mail_test import try_mail
from robot.setup.rehearsal import rehearse
from robot.setup.sample import sample_blocks
from robot.setup.session import STEPS, go_to, render, setup, voice, without_scratch

pages = Blueprint("steps", __name__)

_BOTH = ["GET", "POST"]
_ASKED_ON = {"segment": "bands", "points": "points", "standing": "standings"}  # the others are on "time"
_PARTS = ("receipt", "report", "standings")


def _require(*, rules: bool = False, mailbox: bool = False, judges: bool = False) -> Draft:
    """Leads to the first page whose answers this step cannot do without."""
    draft = setup().draft
    missing = ["login"] if mailbox and "host" not in servers_of(draft.config)[1] else []
    missing += [_ASKED_ON.get(key, "time") for key in draft.unanswered if rules]
    missing += ["judges"] if judges and "judges" not in draft.contest else []
    if missing:
        flash(voice().phrase("setup.answer_first"))
        abort(go_to(min(missing, key=STEPS.index)))
    return draft


@pages.get("/")
def start() -> str:
    return render("start", "start", path=str(setup().draft.path), exists=bool(setup().draft.ids))


@pages.route("/test", methods=_BOTH)
def test() -> str:
    draft, say = _require(mailbox=True), voice()
    blocks: list[Block] = []
    findings = try_mail(draft, setup().clock(), say.language) if request.method == "POST" else []
    for subject, lines, failure in findings:
        said = without_scratch("\n".join(map(say, lines)))
        blocks += [Heading(subject), Para(said, "bad" if failure else "good")]
    works = bool(findings) and not any(finding.failure for finding in findings)
    return render("test", "test", blocks=blocks, works=works, oauth="oauth" in servers_of(draft.config)[1])


@pages.route("/contest", methods=_BOTH)
def contest() -> Response | tuple[str, int]:
    state = setup()
    ways, ready = choosing.ways(state.draft), choosing.ready_rules()
    current = str(state.draft.at) if state.draft.at < len(state.draft.ids) else choosing.KEEP
    typed = {"way": current if current in dict(ways) else choosing.OWN, "ready": "", "date": ""}
    errors: dict[str, object] = {}
    if request.method == "POST":
        typed = {name: request.form.get(name, "").strip() for name in typed}
        way, draft = typed["way"], state.draft.copy()
        if way not in dict(ways):
            errors["way"] = Text("wrong.needed")
        elif typed["ready"] and way != choosing.READY:
            errors["way"] = Text("wrong.ready_unused")
        elif way.isdecimal():
            choosing.open_contest(draft, int(way))
        elif way == choosing.OWN:
            choosing.begin_contest(draft, "", None, voice())
        elif way != choosing.KEEP:
            errors = _begin_from_ready(draft, typed, list(dict(ready)))
        if not errors:
            saving.staged_office(draft)
            state.draft = draft
            return go_to("judges" if way == choosing.READY else "time")
    shown = render("contest", "contest", ways=ways, ready=ready, typed=typed, errors=errors)
    return shown, 422 if errors else 200


def _begin_from_ready(draft: Draft, typed: dict[str, str], names: list[str]) -> dict[str, object]:
    errors: dict[str, object] = {} if typed["ready"] in names else {"ready": Text("wrong.needed")}
    try:
        day = answers.day(typed["date"])
    except answers.WrongAnswer as failure:
        return errors | {"date": Text(str(failure))}
    if not errors:
        choosing.begin_contest(draft, typed["ready"], day, voice())
    return errors


@pages.get("/review")
def review() -> str:
    draft = _require(rules=True)
    rules = draft.load()
    times = Timetable(rules)
    blocks = slip_blocks(check_rules(str(draft.staged_rules()), own=draft.path_of("rules_dir")))
    if times.deadline < setup().clock():
        blocks.insert(0, Para(Text("setup.past"), "wait"))
    parts = [
        (Text("setup.findings"), blocks),
        (Text("sample.title"), sample_blocks(rules)),
        (rules.title, explain_rules(rules).blocks[1:]),
    ]
    return render("shown", "review", times.zone, parts=parts)


@pages.route("/compare", methods=_BOTH)
def compare() -> Response | tuple[str, int]:
    state, draft = setup(), _require(rules=True)
    blocks: list[Block] = []
    errors: dict[str, object] = {}
    if "take" in request.form:
        if state.suggested:
            state.draft, state.suggested = last_year.with_changes(draft, state.suggested), ()
            flash(voice().phrase("setup.suggestion_taken"))
        return go_to("review")
    if request.method == "POST":
        table, day = next(iter(_uploads("table")), None), request.form.get("date", "").strip()
        try:
            found = last_year.compare_files(draft, _uploads("logs"), table, day, state.read_logs)
            blocks = comparison_blocks(found)
            state.suggested = found.suggestions[0].changes if found.suggestions else ()
        except Refused as refusal:
            errors[refusal.question] = refusal.why
    offered = bool(blocks and state.suggested)
    shown = render(
        "compare", "compare", blocks=blocks, errors=errors, offered=offered, day=request.form.get("date", "")
    )
    return shown, 422 if errors else 200


def _uploads(name: str) -> list[File]:
    return [File(file.filename, file.read()) for file in request.files.getlist(name) if file.filename]


@pages.get("/rehearsal")
def rehearsal() -> str:
    draft = _require(rules=True)
    held = saving.staged_office(draft).contests[draft.at]
    played = rehearse(held)
    parts = [(Text(f"setup.{part}"), getattr(played, part)) for part in _PARTS]
    return render("shown", "rehearsal", held.timetable.zone, parts=parts)


@pages.get("/announcement")
def announcement() -> str:
    draft = _require(rules=True, mailbox=True)
    held = saving.staged_office(draft).contests[draft.at]
    texts = [(say, announcement_text(held, say)) for say in held.renderer.voices]
    return render("announcement", "announcement", texts=texts)


@pages.route("/save", methods=_BOTH)
def save() -> Response | str:
    state, draft = setup(), _require(rules=True, mailbox=True, judges=True)
    if request.method == "POST":
        saving.save(draft)
        state.draft = Draft(draft.path, draft.scratch, voice())
        state.draft.open_contest(draft.at)
        session.pop("reloaded", None)
        return go_to("saved")
    return render("save", "save", files=list(map(str, saving.changed_files(draft))))


@pages.route("/saved", methods=_BOTH)
def saved() -> Response | str:
    state = setup()
    draft = state.draft
    if not draft.ids:
        return go_to("save")
    if request.method == "POST":
        session["reloaded"] = ask_to_reload(draft.path).name
        return go_to("saved")
    answer = ReloadAnswer[session["reloaded"]] if "reloaded" in session else None
    in_use = saving.has_data(draft)
    undecided = in_use and answer is None
    return render(
        "saved",
        "saved",
        blocks=describe_change(draft.path, state.clock(), voice().language) if undecided else [],
        undecided=undecided,
        answer=answer and answer.name.lower(),
        must_start=not in_use or answer is ReloadAnswer.NOT_RUNNING,
        oauth="oauth" in servers_of(draft.config)[1],
        path=str(draft.path),
    )


@pages.post("/finish")
def finish() -> str:
    session.pop("entered")
    setup().finished.set()
    return render("finished", "finished")
