"""A judge looks at a photographed log, and types it in beside the picture."""

import io
import re
from typing import NamedTuple

from flask import Blueprint, abort, g, request, send_file
from werkzeug import Response

from robot.logs.archives import File, OverLimit, Unpacker
from robot.logs.foreign import ForeignKind, foreign_kind
from robot.mail.contents import read_contents
from robot.office import (
    CommandRefused,
    Order,
    Shelf,
    mail_of_contest,
    mails_that_may_hold_pictures,
    propose,
)
from robot.reports.i18n.voice import Text
from robot.store.tables import Mail
from robot.web.context import PageError, page, services
from robot.web.deciding import show_preview
from robot.web.judging import judging
from robot.web.keeping import allow, draft, gives_back
from robot.web.listing import read_now
from robot.web.paper import PaperLog
from robot.web.signin import require_judge

pages = Blueprint("console_photos", __name__, url_prefix="/<contest>/judge")

_MOST_MAILS = 500
_COUNTS: Shelf[int] = Shelf(2 * _MOST_MAILS)
# A file's type is told by its first bytes, never by what its sender says. None of these can hold a page.
_TYPES = {
    rb"\xff\xd8\xff": "image/jpeg",
    rb"\x89PNG": "image/png",
    rb"GIF8": "image/gif",
    rb"(?s)RIFF.{4}WEBP": "image/webp",
    rb"%PDF": "application/pdf",
}


class Picture(NamedTuple):
    file: File
    type: str  # empty if a browser cannot show it


@pages.before_request
def _require_judge() -> tuple[str, int] | None:
    """A judge whose time ran out while he typed gets his form back."""
    refusal = require_judge()
    if refusal and request.method == "POST":
        raise PageError(403, Text("entrant.signed_out"))
    return refusal


def _pictures(mail: Mail) -> list[Picture]:
    try:
        files = (
            list(Unpacker().unpack(File(mail.subject, mail.raw)))
            if mail.form
            else read_contents(mail.raw).files
        )
    except OverLimit:
        return []
    return [
        Picture(file, next((name for start, name in _TYPES.items() if re.match(start, file.data)), ""))
        for file in files
        if foreign_kind(file.data) in (ForeignKind.PICTURE, ForeignKind.PDF)
    ]


def _count(mail: Mail) -> int:
    return int(g.contest.cache.get(_COUNTS, (mail.fingerprint, mail.outcome), lambda: len(_pictures(mail))))


@pages.get("/photos")
def listed() -> str:
    with judging() as state:
        mails = mails_that_may_hold_pictures(state.db, g.contest, _MOST_MAILS)
        rows = [(mail, call, count) for mail, call in mails if (count := _count(mail))]
        histories = (state.history(call) for _, call, _ in rows if call)
        has_log = {call for history in histories if history and history.chosen for call in history.calls}
        return page("photos", Text("entrant.photos"), rows=rows, has_log=has_log)


@pages.get("/photos/<int(max=999999999):number>/<int(max=999):index>")
def picture(number: int, index: int) -> Response:
    with services().office.database.reading() as db:
        mail, _ = mail_of_contest(db, g.contest, number) or abort(404)
        shown = dict(enumerate(_pictures(mail), 1)).get(index) or abort(404)
    suffix = shown.type.partition("/")[2] or "".join(
        re.findall(r"(?i)\.(heic|heif|avif|tiff?|bmp)$", shown.file.name)
    )
    name = f"{g.contest.id}-{number}-{index}.{suffix or 'bin'}"
    response = send_file(
        io.BytesIO(shown.file.data), shown.type or "application/octet-stream", not shown.type, name
    )
    # A browser's PDF viewer does not run in a sandbox.
    limit = "object-src 'self'" if shown.type == "application/pdf" else "sandbox"
    response.headers["Content-Security-Policy"] = f"default-src 'none'; frame-ancestors 'self'; {limit}"
    return response


@pages.route("/type", methods=["GET", "POST"])
def typing() -> tuple[str, int]:
    """Nothing is decided here. A log with no errors leads to the preview of the command `paper`."""
    typed = _typed()
    if request.method != "POST" or "more" in request.form:
        return _form(typed, []), 200
    faults = typed.faults() or typed.take_problems(read_now(typed.file().data, Text("entrant.busy")))
    has_errors = faults or typed.errors or any(row.has_errors for _, row in typed.remarked)
    if has_errors or (typed.remarked and "as_is" not in request.form):
        return _form(typed, [Text("entrant.not_sent"), *faults], may_insist=not has_errors), 400
    words = [
        "paper",
        *(word for name in ("postmark", "clock") for word in request.form.get(name, "").split()),
    ]
    try:
        with judging() as state:
            propose(services().office, state.db, g.contest, [Order(words, "…", typed.file())], g.judge, g.now)
    except CommandRefused as refusal:
        return _form(typed, [refusal.text]), 409
    return show_preview(" ".join(words), file=typed.file())


def _typed() -> PaperLog:
    return PaperLog(g.contest, request.form, "listener" in request.args)


@gives_back("console_photos.typing")
def _form_again(why: Text) -> str:
    """Whoever is not signed in sees only what he has typed himself."""
    require_judge()
    return _form(_typed(), [why])


def _form(typed: PaperLog, faults: list[Text], may_insist: bool = False) -> str:
    number, pictures, stamp = min(abs(request.args.get("mail", 0, type=int)), 10**9), [], {}
    if number and g.judge:
        with services().office.database.reading() as db:
            mail, call = mail_of_contest(db, g.contest, number) or abort(404)
            pictures, arrived = _pictures(mail), mail.arrived_at.astimezone(g.contest.timetable.zone)
        typed.call = typed.call or call
        stamp = {"postmark": f"{arrived:%d.%m.%Y}", "clock": f"{arrived:%H:%M}"}
        allow("img-src 'self' data:", "frame-src 'self'")
    return page(
        "typing",
        Text("web.paper"),
        typed=typed,
        faults=faults,
        may_insist=may_insist,
        number=number or None,
        pictures=pictures,
        stamp={name: request.form.get(name, stamp.get(name, "")) for name in ("postmark", "clock")},
        draft=draft(f"typing {number}"),
    )
