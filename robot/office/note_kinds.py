"""Inspector notices, rosters and claims in what people write. The rest reaches the judges anyway."""

import re

from robot.store.kinds import NoteKind

_KINDS = {
    NoteKind.INSPECTOR: r"инспектор|inspector",
    NoteKind.ROSTER: r"состав\w{0,3} (?:\w{1,20} )?команды|команд\w{1,3} в составе"
    r"|roster|team (?:members|line-?up)",
    NoteKind.RANK_CLAIM: r"норматив|разрядн\w{1,3} норм"
    r"|(?:присво|претенд|выполн|заявк|заявл)[^.\n]{0,70}(?:разряд|звани|\bК?МС\b)"
    r"|выписк\w{1,3} из протокола|справк\w{1,3} о выполн"
    r"|rank claim|claim[^.\n]{0,35}\brank|extract from the protocol",
    NoteKind.AWARD_CLAIM: r"\bW[AD]RB\b",
}
NOTICE_KINDS = tuple(_KINDS)


def notices_in(text: str) -> list[NoteKind]:
    return [kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)]
