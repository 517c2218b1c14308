"""A log that came through the web form. It is stored as it came before anything reads it."""

import secrets
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.logs.archives import File, OverLimit, Unpacker
from robot.logs.callsigns import find_calls
from robot.logs.model import error
from robot.office.contest import Contest
from robot.office.entries.routing import (
    RoutedFile,
    check_for,
    in_its_round,
    one_for_each_entry,
    unreadable_file,
)
from robot.office.entries.submit import prepare_submission, submit_log
from robot.office.letters.arrivals import Handler, Work
from robot.office.letters.origin import Origin
from robot.office.office import Office
from robot.store.kinds import Channel, MailOutcome, MailState, Proof
from robot.store.tables import Mail, Submission


class FromPage(NamedTuple):
    """An upload that is sent from the private page of an earlier version."""

    shown: Submission
    mailed: bool  # the page's link came in a letter, and so proves the address


def store_upload(
    office: Office,
    contest: Contest,
    file: File,
    sender: str,
    now: datetime,
    page: FromPage | None = None,
    language: str = "",
) -> Mail:
    upload = Mail(
        fingerprint=secrets.token_hex(32), mailbox="upload", state=MailState.NEW, whole=True, raw=file.data
    )
    upload.arrived_at, upload.size, upload.sender, upload.subject = now, len(file.data), sender, file.name
    upload.form = {
        "contest": contest.id,
        "proof": Proof.TYPED,
        "follows": None,
        "mends": None,
        "language": language,
    }
    if page:
        upload.form["mends"] = page.shown.id
        if page.mailed:  # such a version never joins the uploads that the unproven link opens
            upload.form["proof"] = Proof.PROVEN
        else:
            upload.form["follows"] = page.shown.page
    with office.database.writing() as db:
        db.add(upload)
    return upload


def find_upload(db: Session, contest: Contest, token: str) -> tuple[Mail, list[Submission]] | None:
    """An upload by its random fingerprint, with the versions that it made or repeated, in any round."""
    upload = db.scalar(select(Mail).filter_by(fingerprint=token))
    if not upload or not upload.form or upload.form["contest"] != contest.id:
        return None
    made = (Submission.mail_id == upload.id) & (Submission.channel == Channel.UPLOAD)
    repeated = Submission.id.in_(upload.form.get("repeats", []))
    query = select(Submission).where(made | repeated)
    return upload, list(db.scalars(query.order_by(Submission.id)))


def _origin(office: Office, db: Session, upload: Mail) -> tuple[Contest, Origin]:
    assert upload.form
    form, arrived = upload.form, upload.arrived_at
    shown = db.get(Submission, form["mends"]) if form.get("mends") else None
    if shown and shown.sender != upload.sender and shown.content == upload.raw:
        arrived = shown.arrived_at  # he has only corrected his address, so the log keeps its time
    origin = Origin(
        upload.sender,
        arrived,
        Proof(form["proof"]),
        upload,
        follows=form["follows"],
        mends=form.get("mends"),
        language=form.get("language", ""),
    )
    return office.contest(form["contest"]), origin


def _logs_in(contest: Contest, upload: Mail, most_bytes: int | None) -> list[RoutedFile]:
    try:
        files = list(Unpacker(most_bytes).unpack(File(upload.subject, upload.raw)))
    except OverLimit as limit:
        return [unreadable_file(contest, error(limit.code, limit=limit.limit))]
    routed_files = [
        in_its_round(check_for(contest, file), upload.arrived_at) for file in dict.fromkeys(files)
    ]
    return one_for_each_entry([routed for routed in routed_files if routed.is_log], files) or routed_files[:1]


def _call_in_name(routed: RoutedFile) -> str:
    """Only a log that can be read is filed under the call in its file's name."""
    calls = find_calls(routed.file.name)
    return calls[0] if calls and routed.is_log else ""


def _read(office: Office, db: Session, upload: Mail, now: datetime, most_bytes: int | None) -> Work:
    contest, origin = _origin(office, db, upload)
    routed_files = _logs_in(contest, upload, most_bytes)
    # A page opens only the versions of its own round.
    elsewhere = origin._replace(arrived=upload.arrived_at, follows=None, mends=None)
    origins = [origin if routed.contest is contest else elsewhere for routed in routed_files]
    logs = [
        prepare_submission(office, db, routed, its_origin, _call_in_name(routed))
        for routed, its_origin in zip(routed_files, origins, strict=True)
    ]

    def store(db: Session) -> MailOutcome:
        # An entry's band files share one page, so none is held for another.
        pages: dict[tuple[str, str], int] = {}
        repeats = []
        for log, its_origin in zip(logs, origins, strict=True):
            new = log.submission
            new.follows = new.follows or pages.get((new.contest, new.entry))
            stored = submit_log(db, log, its_origin, now)
            if stored is new:
                pages.setdefault((new.contest, new.entry), new.id)
            else:
                repeats.append(stored.id)
        row = db.get_one(Mail, upload.id)
        row.form = {**(row.form or {}), "repeats": repeats}
        return MailOutcome.UPLOAD

    return store


UPLOADS = Handler(_read, _origin)
