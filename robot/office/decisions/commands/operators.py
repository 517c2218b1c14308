"""Commands about an entry's operators: their names and their sport ranks."""

import re
from collections.abc import Iterator

from robot.logs.ranks import RANKS, is_youth_rank, read_rank
from robot.office.contest import Contest
from robot.office.decisions.command import CALL, Argument, Command, CommandRefused, Options
from robot.office.decisions.names import name_cautions, require_name
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.history import LogHistory
from robot.office.entries.rulings import OperatorChange, Rulings
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision

_OPERATOR = Argument("OPERATOR", "operator", optional=True)
_LONGEST_NAME = 120


class _Naming(Command):
    works_after_final = True
    changes_names = True
    is_public = False  # it spells a name, which may be hidden later


class Name(_Naming):
    name = "name"
    position = 120
    arguments = (CALL, _OPERATOR, Argument("NAME", "name", many=True))

    def draft(self, request: Request) -> None:
        history = request.history(request.words[0])
        operator, name = _which_operator(request, history, request.words[1:])
        require_name(request, name)
        request.record(history.callsign, operator=operator, name=name[:_LONGEST_NAME])

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        return name_cautions(proposal, decision.details["name"])

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        details = decision.details
        rulings.operator_changes.append(OperatorChange(details["operator"], "name", details["name"]))


class Hide(_Naming):
    name = "hide"
    position = 130
    arguments = (CALL,)
    needs_reason = False
    depends_on_log = False

    def draft(self, request: Request) -> None:
        request.record(request.any_history(request.words[0]).callsign)

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        for other in proposal.office.parts_of_title(proposal.contest):
            there = proposal.before(other).history(decision.callsign)
            if there and not there.rulings.hidden:
                yield Text("preview.named_elsewhere", call=decision.callsign, id=other.id)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.hidden = True


class Rank(Command):
    name = "rank"
    position = 140
    arguments = (CALL, _OPERATOR, Argument("RANK", "rank", many=True))

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        return {"rank": [(rank, rank) for rank in RANKS]}

    def draft(self, request: Request) -> None:
        history, words = request.history(request.words[0]), request.words[1:]
        if is_youth_rank(" ".join(words)):  # a log's is read as no rank, but he has named one
            raise CommandRefused("youth_rank", ranks=list(RANKS))
        if whole := read_rank(" ".join(words)):  # "1 разряд" names no operator
            words = [whole]
        operator, text = _which_operator(request, history, words)
        if not read_rank(text):
            raise CommandRefused("rank", ranks=list(RANKS))
        request.record(history.callsign, operator=operator, rank=read_rank(text))

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        details = decision.details
        rulings.operator_changes.append(OperatorChange(details["operator"], "rank", details["rank"]))


def _which_operator(request: Request, history: LogHistory, words: list[str]) -> tuple[int, str]:
    """A number before the other words says which operator of a team is meant. Returns it and the words."""
    people = request.state.entrant(history).log.operators
    if len(words) > 1 and re.fullmatch("[1-9][0-9]?", words[0]):
        if int(words[0]) <= len(people) + 1:
            return int(words[0]), " ".join(words[1:])
    elif len(people) <= 1:
        return 1, " ".join(words)
    listed = [f"{number} {person.name or person.call}" for number, person in enumerate(people, 1)]
    raise CommandRefused("which_operator", operators=listed)
