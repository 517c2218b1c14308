"""Overruling the robot on one QSO."""

from collections.abc import Iterator

from robot.judging.model import VERDICTS, Verdict
from robot.office.contest import Contest
from robot.office.decisions.command import CALL, Argument, Command, CommandRefused, Options
from robot.office.decisions.phrasings import meanings, plain
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.assessment import log_of
from robot.office.entries.rulings import LineVerdict, Rulings
from robot.office.office import Office
from robot.office.results.scoring import standings
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision

_CHOICES = [verdict for verdict in VERDICTS if verdict != Verdict.UNREADABLE]


def verdict_choices() -> list[str]:
    """The verdicts that a judge may give, the likeliest first."""
    return _CHOICES[::-1]


class Overrule(Command):
    name = "verdict"
    position = 150
    arguments = (CALL, Argument("LINE", "line"), Argument("VERDICT", "verdict", many=True))

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        return {"verdict": [(verdict, Text(f"verdict.{verdict}")) for verdict in verdict_choices()]}

    def draft(self, request: Request) -> None:
        call, line, *words = request.words
        history = request.history(call)
        verdict = _verdict_named(request.contest, " ".join(words))
        log = request.state.entrant(history).log
        if all(str(qso.line) != line for qso in log.qsos):
            raise CommandRefused("line", line=line[:20], call=history.callsign)
        file, line_in_file = log.file_of(int(line))
        version = next(version for version in history.files if version.assessment.band == file.band)
        request.record(history.callsign, submission=version.number, line=line_in_file, verdict=verdict)

    def describe(self, decision: Decision) -> Text:
        text = super().describe(decision)
        text.args["verdict"] = Text(f"verdict.{decision.details['verdict']}")
        return text

    def remarks(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        if history := proposal.after().history(decision.callsign):
            log = log_of(proposal.contest, history.version(decision.details["submission"]).submission)
            yield Text("preview.line", line=log.quotes()[decision.details["line"]])

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        """A QSO must not come to count for one side only without the judge's knowing."""
        state, details = proposal.after(), decision.details
        history = state.history(decision.callsign)
        if details["verdict"] != Verdict.CONFIRMED or not history:
            return
        scoring = standings(proposal.office, state)
        entry = scoring.entries.get(history.callsign)
        if not entry:
            return
        band = history.version(details["submission"]).assessment.band
        for line in entry.lines:
            file, number = entry.log.file_of(line.qso.line)
            if (file.band, number) == (band, details["line"]):
                partner = scoring.partner_of(line)
                if partner and partner.share != 1:
                    yield Text("preview.one_side", call=partner.owner, line=partner.qso.line)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        details = decision.details
        rulings.verdicts.append(LineVerdict(details["submission"], details["line"], details["verdict"]))


def _verdict_named(contest: Contest, words: str) -> str:
    """By its code, or as a check report words it in any language."""
    verdict = words if words in _CHOICES else meanings(contest, "verdict", _CHOICES).get(plain(words))
    if not verdict:
        raise CommandRefused("verdict", verdicts=[(code, "—", Text(f"verdict.{code}")) for code in _CHOICES])
    return verdict
