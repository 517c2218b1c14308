"""What the letters that go out with a publication say."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import timedelta

from robot.logs.archives import File
from robot.office.codes import page_key
from robot.office.contest import Contest
from robot.office.decisions.audit import public_decisions
from robot.office.letters.outbox import mailto, short_letter
from robot.office.results.scoring import Scoring
from robot.office.state import ContestState
from robot.reports.documents.blocks import Banner, Block, Card, Document, Para
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision

_MOST_ATTACHED_BYTES = 15_000_000  # with its encoding, a mail then stays under the usual 25 MB


def results_letter(
    state: ContestState, scoring: Scoring, decision: Decision, call: str, has_diploma: bool
) -> Document:
    """The place, and what to do about it. The check report is attached."""
    stage = Text(f"stage.{scoring.protocol.stage}")
    reports = scoring.reports
    blocks = [
        Banner((f"{call}:", stage), state.contest.rules.title, "good"),
        *_congratulation(scoring, call, has_diploma),
        reports.facts(call),
        *reports.remarks(call, ()),
        Para(tuple(_in_the_report(state, scoring, call))),
        *_what_next(state, decision, call),
    ]
    places = scoring.protocol.places_of(call)
    if not places:
        return Document(stage, blocks)
    ranking, row = places[0]
    return Document(
        Text("notice.results_subject", stage=stage, place=row.place, standing=ranking.title), blocks
    )


def _congratulation(scoring: Scoring, call: str, has_diploma: bool) -> Iterator[Block]:
    """Only final results have diplomas, so nobody is congratulated on a place that a protest may take."""
    if not has_diploma:
        return
    won = [
        Text("notice.standing", title=ranking.winner or ranking.title)
        for ranking, row in scoring.protocol.places_of(call)
        if row.place == 1
    ]
    if won:
        yield Para((Text("notice.champion", standings=won), Text("notice.diploma_attached")), "good")
    else:
        yield Para((Text("notice.prize_winner"), Text("notice.diploma_attached")), "good")


def _in_the_report(state: ContestState, scoring: Scoring, call: str) -> Iterator[Text]:
    entry = scoring.results.entries[call]
    lost = Counter(line.verdict for line in entry.lines if line.share != 1)
    kinds = [(Text(f"verdict.{verdict}"), f"({count})") for verdict, count in lost.most_common()]
    if entry.log.unreadable:
        kinds.append((Text("verdict.unreadable"), f"({len(entry.log.unreadable)})"))
    if kinds:
        yield Text("notice.lines_lost", kinds=kinds)
    yield Text("notice.report_attached")
    if decisions := public_decisions(state, call):
        yield Text("notice.decisions_in_report", count=len(decisions))


def _what_next(state: ContestState, decision: Decision, call: str) -> Iterator[Block]:
    contest = state.contest
    if decision.details["stage"] == Stage.FINAL:
        yield Para(Text("notice.results_final"))
    else:
        final = decision.at + timedelta(days=contest.rules.deadlines.final_days)
        until, day = state.protests_close(decision), final.astimezone(contest.timetable.zone).date()
        link = (Text("notice.protest_button"), mailto(contest.address, f"{call} PROTEST"))
        how = Text("notice.how_to_protest", call=call, until=until, final=day)
        yield Card(None, how, links=[link], tone="wait")
    links = []
    if site := contest.settings.site_url or contest.url:
        links.append((Text("site.results"), site))
    if contest.url and (contact := state.histories[call].contact):
        key = page_key(state.db, contact.submission, mailed=True)
        links.append((Text("receipt.page_button"), f"{contest.url}log/{key}"))
    if links:
        yield Card(None, links=links)


def attached_diploma(name: str, site: Mapping[str, bytes]) -> File:
    """The site's "diplomas/cw-EW1XX.pdf" is attached as "diploma-cw-EW1XX.pdf"."""
    return File(name.replace("diplomas/", "diploma-"), site[name])


def papers_to_sign(contest: Contest, site: Mapping[str, bytes]) -> tuple[Document, list[File]]:
    """The final protocol and the diplomas, for the judge who published them."""
    protocol = File("protocol.pdf", site["protocol.pdf"])
    diplomas = [attached_diploma(name, site) for name in site if name.startswith("diplomas/")]
    document = short_letter(contest, "to_sign", "good", count=len(diplomas))
    if sum(len(file.data) for file in (protocol, *diplomas)) > _MOST_ATTACHED_BYTES:
        document.blocks.append(Para(Text("notice.diplomas_in_site"), "wait"))
        return document, [protocol]
    return document, [protocol, *diplomas]
