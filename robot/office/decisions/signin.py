"""A judge signs in to the console by a link that is mailed to him, works once and expires.

`browser` is a random word from the visitor's cookie. By it a double click is told from a second visitor.
"""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.codes import find_code, issue_code
from robot.office.contest import Contest
from robot.office.letters.outbox import letter, short_letter
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text
from robot.store.kinds import CodeKind, LetterKind
from robot.store.tables import Confirmation

_LINK_LASTS = timedelta(hours=1)
_SESSION_LASTS = timedelta(hours=12)
_DOUBLE_CLICK = timedelta(minutes=1)
_MOST_OPEN_LINKS = 2  # whoever asks for more only finds that the judge has a good one already


def sign_in_link(db: Session, contest: Contest, judge: str, now: datetime, browser: str = "") -> str:
    code = issue_code(db, contest.id, CodeKind.SIGN_IN, judge, now + _LINK_LASTS, asked_by=browser)
    return f"{contest.url}judge/enter/{code}"


def mail_sign_in(db: Session, contest: Contest, address: str, browser: str, now: datetime) -> None:
    """Nothing happens for an address that is no judge's."""
    if address not in contest.judges:
        return
    expires = now + _LINK_LASTS
    unused = select(Confirmation).filter_by(
        contest=contest.id, kind=CodeKind.SIGN_IN, address=address, used_at=None
    )
    lasting = Confirmation.expires_at.between(now + _LINK_LASTS / 6, now + 2 * _LINK_LASTS)
    links = db.scalars(unused.where(lasting)).all()
    just_asked = any(
        link.request.get("asked_by") == browser and expires - link.expires_at < _DOUBLE_CLICK
        for link in links
    )
    if just_asked or len(links) >= _MOST_OPEN_LINKS:
        return
    button = Card(
        None, links=[(Text("notice.sign_in_button"), sign_in_link(db, contest, address, now, browser))]
    )
    db.add(
        letter(
            contest,
            LetterKind.SIGN_IN,
            address,
            short_letter(contest, "sign_in", more=[button], expires=expires),
            now,
            contest.judges_language,
        )
    )


def _unexpired(
    db: Session, contest: Contest, kind: CodeKind, code: str, now: datetime
) -> Confirmation | None:
    row = find_code(db, code)
    if not row or row.kind != kind or row.address not in contest.judges:
        return None
    # One sign-in serves all rounds of a series.
    is_ours = contest.series.round_with_id(row.contest) if contest.series else row.contest == contest.id
    return row if is_ours and now < row.expires_at else None


def _good_link(db: Session, contest: Contest, code: str, browser: str, now: datetime) -> Confirmation | None:
    link = _unexpired(db, contest, CodeKind.SIGN_IN, code, now)
    if link and link.used_at:
        clicked_twice = link.request.get("used_by") == browser and abs(now - link.used_at) < _DOUBLE_CLICK
        return link if clicked_twice else None
    return link


def link_is_good(db: Session, contest: Contest, code: str, browser: str, now: datetime) -> bool:
    return bool(_good_link(db, contest, code, browser, now))


def sign_in(db: Session, contest: Contest, code: str, browser: str, now: datetime) -> str | None:
    """Uses the link up, and gives the code of a session."""
    link = _good_link(db, contest, code, browser, now)
    if not link:
        return None
    link.used_at = link.used_at or now
    link.request = {"used_by": browser}
    return issue_code(db, contest.id, CodeKind.SESSION, link.address, now + _SESSION_LASTS)


def signed_in(db: Session, contest: Contest, session: str, now: datetime) -> str | None:
    """The judge's address, while the session lasts and the config names him."""
    row = _unexpired(db, contest, CodeKind.SESSION, session, now)
    return row.address if row and not row.used_at else None


def sign_out(db: Session, contest: Contest, session: str, now: datetime) -> None:
    if row := _unexpired(db, contest, CodeKind.SESSION, session, now):
        row.used_at = now
