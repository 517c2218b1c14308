"""Who has a certificate, and what it says. The PDF and the printable page show the same."""

from typing import NamedTuple

from robot.logs.callsigns import file_stem
from robot.reports.documents.protocol import Protocol, Stage
from robot.reports.i18n.voice import Text
from robot.rulebook import Title

FOLDER = "certificates"


class Achievement(NamedTuple):
    """One sheet of a certificate."""

    standing: Title
    place: Text
    score: Text


class Certificate(NamedTuple):
    call: str
    names: str
    achievements: list[Achievement]


def certificates(protocol: Protocol) -> dict[str, Certificate]:
    """By the call's file stem. Preliminary results give none: a protest could change a place."""
    found: dict[str, Certificate] = {}
    if protocol.stage == Stage.PRELIMINARY:
        return found
    for ranking in protocol.rankings:
        for row in ranking.rows:
            certificate = found.setdefault(file_stem(row.callsign), Certificate(row.callsign, row.names, []))
            # Where prize places stay empty, the last place is beyond the number of entries.
            key = "certificate.place" if row.place <= len(ranking.rows) else "certificate.place_alone"
            place = Text(key, place=row.place, count=len(ranking.rows))
            score = Text("pdf.with_score", score=row.score)
            certificate.achievements.append(Achievement(ranking.title, place, score))
    return found


def certificate_name(protocol: Protocol, call: str) -> str | None:
    """Where the served results have an entrant's PDF. None if he has no certificate."""
    earned = protocol.stage == Stage.FINAL and protocol.places_of(call)
    return f"{FOLDER}/{file_stem(call)}.pdf" if earned else None
