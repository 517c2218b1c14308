"""Commands by mail, and the answers that confirm them or a replaced log."""

import re
from datetime import timedelta

from robot.mail.contents import File, read_contents
from robot.mail.prose import gist, yes_or_no
from robot.office.actions import Order, Refused
from robot.office.case import Case
from robot.office.codes import CODE, find_code, issue_code
from robot.office.decisions import decide, draft
from robot.office.desk import Contest
from robot.office.dossiers import load_dossier
from robot.office.history import FIRST_SENDER, describe, record
from robot.office.post import mailto, notice
from robot.office.routing import check_for
from robot.reports.blocks import Card
from robot.reports.wording import Text
from robot.store.tables import Confirmation, Mail, Submission

_COMMAND = re.compile(r"\s*judge\s+(.*)", re.IGNORECASE)


def command_link(contest: Contest, command: str, reason: str = "") -> str:
    return mailto(contest.address, f"JUDGE {contest.id} {command}", reason)


def command(case: Case) -> bool:
    """Nothing takes effect here. The judge is asked, at his configured address."""
    found = _COMMAND.match(case.envelope.subject)
    judged = [contest for contest in case.office.contests if case.sender in contest.judges]
    if not found or not judged:
        return bool(judged) and _reply_to_digest(case, judged)
    words = found[1].split()
    named = [contest for contest in judged if words[:1] and words[0].lower() == contest.id]
    possible = named or [contest for contest in judged if contest in case.addressed] or judged
    contest = possible[0]
    words = words[len(named) :]
    order = Order(
        [word.lower() for word in words[:1]] + words[1:],
        gist(case.contents.own_words)[:4000],
        case.sender,
        _paper(contest, case.contents.files),
    )
    try:
        if len(possible) > 1:
            raise Refused("which_contest", ids=[one.id for one in possible])
        call, details = draft(case.office, case.db, contest, order, case.now)
    except Refused as refusal:
        case.reply(
            contest, "command_refused", notice(contest, "refused", "bad", why=refusal.text), to=case.sender
        )
        return True
    expires = case.now + timedelta(hours=case.office.config.confirmation_hours)
    code = issue_code(
        case.db,
        contest.id,
        "command",
        case.sender,
        expires,
        words=order.words,
        reason=order.reason,
        mail=case.mail.id,
    )
    card = Card(
        describe(order.words[0], call, details),
        Text("decision.public_why", reason=order.reason) if order.reason else None,
        links=[(Text("notice.confirm_button"), mailto(contest.address, code, "ДА / YES"))],
    )
    document = notice(contest, "confirm", "wait", [card], expires=expires)
    document.subject = (document.subject, code)
    case.reply(contest, "confirmation", document, to=case.sender)
    return True


def _reply_to_digest(case: Case, judged: list[Contest]) -> bool:
    """A judge who writes "accept it" under the digest must not believe that it is done."""
    earlier, contest = case.answered_letter, case.answered_contest
    if not earlier or not contest or contest not in judged or earlier.kind != "digest" or case.logs:
        return False
    case.note("comment", case.contents.own_words, contest, "")
    why = (Text("refused.no_command"), Text("digest.footer", id=contest.id))
    case.reply(contest, "command_refused", notice(contest, "refused", "bad", why=why))
    return True


def confirmation(case: Case) -> bool:
    asked = find_code(case.db, case.envelope.subject)
    contest = next((one for one in case.office.contests if asked and one.id == asked.contest), None)
    if not asked or not contest or case.sender != asked.address:
        return False
    if asked.kind == "replacement" and case.logs:
        return False  # he answered with a log of his own
    # A judge may confirm with an empty reply; an entry is never handed to a stranger on one.
    yes = yes_or_no(case.contents.own_words, silence=asked.kind == "command" or None)
    try:
        if asked.used_at or case.mail.arrived_at >= asked.expires_at:
            raise Refused("code_used" if asked.used_at else "code_expired")
        if yes is None:
            case.note("comment", CODE.sub("", case.words), contest)
            raise Refused("yes_or_no")
        asked.used_at = case.now
        order = (
            _judges_order(case, contest, asked, yes)
            if asked.kind == "command"
            else _senders_order(case, contest, asked, yes)
        )
        decision = decide(case.office, case.db, contest, order, case.now)
    except Refused as refusal:
        document = notice(contest, "refused", "bad", why=refusal.text)
        if not asked.used_at and case.mail.arrived_at < asked.expires_at:
            document.subject = (document.subject, *CODE.findall(case.envelope.subject)[:1])
        case.reply(contest, "command_refused", document)
    else:
        case.reply(contest, "command_done", notice(contest, "done", "good", record=record(contest, decision)))
    return True


def _judges_order(case: Case, contest: Contest, asked: Confirmation, confirmed: bool) -> Order:
    if not confirmed or asked.address not in contest.judges:
        raise Refused("cancelled")
    files = read_contents(case.db.get_one(Mail, asked.request["mail"]).raw).files
    return Order(asked.request["words"], asked.request["reason"], asked.address, _paper(contest, files))


def _senders_order(case: Case, contest: Contest, asked: Confirmation, his: bool) -> Order:
    submission = case.db.get_one(Submission, asked.request["submission"])
    dossier = load_dossier(case.db, contest, submission.callsign)
    if not dossier or dossier.version(submission.id).status != "held":
        raise Refused("already_decided")
    reason = contest.renderer.in_all_languages(Text("notice.mine" if his else "notice.not_mine"))
    return Order(["accept" if his else "refuse", str(submission.id)], reason, FIRST_SENDER)


def _paper(contest: Contest, files: list[File]) -> File | None:
    return next((file for file in files if check_for(contest, file).checked.log.format), None)
