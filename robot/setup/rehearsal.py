"""A small invented contest under the organizer's rules. It is judged in memory: no mail, and no files."""

from itertools import cycle
from typing import NamedTuple

from robot.demo.simulation import Faults, Simulation
from robot.judging import Entrant, Results, check_log, judge
from robot.judging.status import Status
from robot.logs import Log, read_log
from robot.office import Contest
from robot.reports.documents.blocks import Block, Heading
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.examples import category_line
from robot.reports.documents.protocol_builder import make_protocol
from robot.reports.documents.receipts import Receipt, receipt_letter
from robot.reports.documents.tables import check_log_grid, short_grid, team_grid
from robot.reports.i18n.voice import Text
from robot.rulebook import Rules, Timetable
from robot.setup.entrants import invent_stations

_ENTRANTS = 12
_ABSENT = 2
_LINES = 200
_FAULTS = Faults(busted_call=0.03, busted_exchange=0.03, not_in_log=0.03, no_log=0.04)
_CLUBS = ("Alfa", "Bravo", "Charlie")


class Rehearsal(NamedTuple):
    results: Results
    receipt: list[Block]
    report: list[Block]
    standings: list[Block]


def rehearse(contest: Contest) -> Rehearsal:
    logs = _simulated_logs(contest.rules, contest.renderer.voices[0].phrase("setup.invented_name"))
    results = judge(map(Entrant, logs), contest.rules)
    # The entrant who lost most has the report that shows most.
    shown = max(results.entries.values(), key=lambda entry: entry.tally.claimed - entry.tally.confirmed)
    report = CheckReports(results).document(shown.callsign)
    return Rehearsal(results, _receipt(contest, shown.log), report.blocks, _standings(results))


def _simulated_logs(rules: Rules, name: str) -> list[Log]:
    stations = invent_stations(rules, _ENTRANTS + _ABSENT)
    present, absent = stations[:_ENTRANTS], stations[_ENTRANTS:]
    numbers = [field for field in rules.exchange if field.numeric]
    all_send_numbers = numbers and all(one.fixed.get(numbers[-1].name) != "" for one in stations)
    faults = _FAULTS if all_send_numbers else _FAULTS._replace(busted_exchange=0)
    Simulation(rules, present, absent, faults, seed=1).run(_LINES)
    standings = [one for one in rules.standing if one.operator != "listener"] or rules.standing
    shape = Timetable(rules).shape
    return [
        read_log(station.cabrillo(category_line(standing), f"NAME: {name}", f"CLUB: {club}").encode(), shape)
        for station, standing, club in zip(present, cycle(standings), cycle(_CLUBS), strict=False)
    ]


def _receipt(contest: Contest, log: Log) -> list[Block]:
    checked, times = check_log(log, contest.rules), contest.timetable
    status = Status.CHECK_LOG if checked.entry.check_log else Status.ACCEPTED
    receipt = Receipt(
        number=1,
        status=status if checked.accepted else Status.CORRECTION,
        callsign=log.callsign,
        address=contest.address,
        counts_at=times.end,
        problems=list(checked.problems),
        remarks=[],
        in_window=True if times.window else None,
    )
    return receipt_letter(receipt, checked).blocks


def _standings(results: Results) -> list[Block]:
    protocol = make_protocol(results, with_claims=False)
    blocks: list[Block] = []
    for ranking in protocol.rankings:
        blocks += [Heading(ranking.title), short_grid(ranking)]
    for table in protocol.teams:
        blocks += [Heading(table.title), team_grid(table)]
    if protocol.check_logs:
        blocks += [Heading(Text("site.check_logs")), check_log_grid(protocol)]
    return blocks
