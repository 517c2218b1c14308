"""Inspector notices, rosters and claims in what people write. The rest reaches the judges anyway."""

import re

_KINDS = {
    "inspector": r"инспектор|inspector",
    "roster": r"состав\w{0,3} (?:\w{1,20} )?команды|команд\w{1,3} в составе|roster|team (?:members|line-?up)",
    "rank_claim": r"норматив|разрядн\w{1,3} норм"
    r"|(?:присво|претенд|выполн|заявк|заявл)[^.\n]{0,70}(?:разряд|звани|\bК?МС\b)"
    r"|выписк\w{1,3} из протокола|справк\w{1,3} о выполн"
    r"|rank claim|claim[^.\n]{0,35}\brank|extract from the protocol",
    "award_claim": r"\bW[AD]RB\b",
}
NOTICE_KINDS = tuple(_KINDS)


def notices_in(text: str) -> list[str]:
    return [kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)]
