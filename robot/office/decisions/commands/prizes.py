"""Commands about prizes: the conditions that only a judge can know of, and a diploma with no points."""

from collections.abc import Iterator

from robot.logs.callsigns import could_be_call, is_call, is_listener, latin
from robot.office.decisions.command import CALL, Argument, Command, CommandRefused, Order
from robot.office.decisions.names import name_cautions, require_name
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.rulings import Rulings
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision


class _Condition(Command):
    """It may be recorded before the contest, when there is no log yet."""

    lists_calls = True
    needs_reason = False
    depends_on_log = False
    names_people = True
    for_teams: bool

    def split(self, state: ContestState, order: Order) -> list[Order]:
        """The words after the first call are either more entrants, or people's names and calls."""
        calls = [word.strip(".;") for word in latin(" ".join(order.words[1:])).replace(",", " ").split()]
        if len(calls) < 2 or not all(map(is_call, calls)):
            return [order]
        if not self._are_entrants([bool(state.history(call)) for call in calls]):
            return [order]
        return [order._replace(words=[self.name, call]) for call in dict.fromkeys(calls)]

    def _are_entrants(self, have_logs: list[bool]) -> bool:
        return all(have_logs)

    def draft(self, request: Request) -> None:
        call, *names = request.words
        if call.isalpha() or not (could_be_call(latin(call)) or is_listener(latin(call))):
            raise CommandRefused("no_log", call=call[:40])
        require_name(request, " ".join(names))
        request.record(latin(call).strip(","), names=" ".join(names))

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        history = proposal.before().history(decision.callsign)
        if not history and proposal.before().cutoff.submission:
            yield Text("preview.no_such_log", call=decision.callsign)
        elif history and (history.category.operator == "multi") != self.for_teams:
            yield Text(f"preview.needless_{self.name}", call=decision.callsign)
        yield from name_cautions(proposal, decision.details["names"])


class Inspector(_Condition):
    name = "inspector"
    position = 100
    arguments = (CALL, Argument("NAME", "name", optional=True, many=True))
    for_teams = False

    def _are_entrants(self, have_logs: list[bool]) -> bool:
        """An entrant has one inspector, so only a second call that has no log can be his."""
        return len(have_logs) > 2 or have_logs[1]

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        yield from super().cautions(proposal, decision)
        name = latin(decision.details["names"])
        if is_call(name) and not proposal.before().history(name):
            yield Text("preview.call_as_name", call=name)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.inspector = True


class Roster(_Condition):
    name = "roster"
    position = 110
    arguments = (CALL, Argument("NAMES", "names", optional=True, many=True))
    for_teams = True

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.roster = True


class Unmet(Command):
    """There was no inspector or roster. This changes no place, but the robot stops asking."""

    name = "unmet"
    position = 112
    arguments = (CALL,)
    needs_reason = False
    bears_on_results = False

    def draft(self, request: Request) -> None:
        request.record(request.history(request.words[0]).callsign)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.known_unmet = True


class Award(Command):
    """A prize place with no points has no diploma, unless a judge gives it one."""

    name = "award"
    position = 115
    arguments = (CALL,)

    def draft(self, request: Request) -> None:
        request.record(request.history(request.words[0]).callsign)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.awarded = True
