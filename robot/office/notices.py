"""Inspector notices, rosters and claims. Whatever is not recognised reaches the judges anyway."""

import re

from robot.office.case import Case
from robot.office.desk import Contest
from robot.office.post import notice
from robot.reports.wording import Text

_KINDS = {
    "inspector": r"инспектор|inspector",
    "roster": r"состав\w* (?:\w+ )?команды|команд\w+ в составе|roster|team (?:members|line-?up)",
    "rank_claim": r"норматив|разрядн\w+ норм"
    r"|(?:присво|претенд|выполн|заявк|заявл)\w*[^.\n]{0,60}(?:разряд|звани|\bК?МС\b)"
    r"|выписк\w+ из протокола|справк\w+ о выполн"
    r"|rank claim|claim\w*[^.\n]{0,30}\brank|extract from the protocol",
    "award_claim": r"\bW[AD]RB\b",
}
NOTICE_KINDS = tuple(_KINDS)


def note_notices(case: Case, text: str, contests: list[Contest], call: str) -> list[str]:
    kinds = [kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)]
    for contest in contests:
        for kind in kinds:
            case.note(kind, text, contest, call)
    return kinds


def notices(case: Case) -> bool:
    """One address may serve several contests, and then the judges of each running one are told."""
    running = [contest for contest in case.contests if contest.stage(case.db, case.now) != "final"]
    kinds = note_notices(case, case.words, running or [case.contest], case.call)
    if kinds and case.subject_call:
        what = [Text(f"note.{kind}") for kind in kinds]
        document = notice(case.contest, "passed_on", what=what, at=case.mail.arrived_at)
        case.reply(case.contest, "acknowledgement", document, case.subject_call)
    return bool(kinds)
