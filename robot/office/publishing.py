"""Carries out a judge's decision to publish: the stored run, the site and the entrants' mail."""

import io
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from robot.logs.callsigns import file_stem
from robot.mail.contents import File
from robot.office.desk import Contest, Office
from robot.office.dossiers import Cutoff, load_dossier, received_logs
from robot.office.history import records_by_call
from robot.office.post import letter, mailto
from robot.office.runs import Scoring, cutoff_now, new_run, protocol_of, score
from robot.reports.asjson import results_json
from robot.reports.blocks import Banner, Block, Card, Document, Para
from robot.reports.checkreport import CheckReports
from robot.reports.pdfs import diploma_name, extract_pdf
from robot.reports.protocol import Protocol
from robot.reports.site import site_files
from robot.reports.tables import protocol_grids
from robot.reports.wording import Text
from robot.store.queries import last_run
from robot.store.tables import Decision, Letter, Run


def reports_of(db: Session, contest: Contest, scoring: Scoring) -> dict[str, Document]:
    reports = CheckReports(scoring.results)
    records = records_by_call(db, contest, scoring.cutoff.decision)
    return {call: reports.document(call, records[call]) for call in scoring.results.entries}


def files_of(contest: Contest, scoring: Scoring, reports: dict[str, Document]) -> Iterator[tuple[str, bytes]]:
    yield "results.json", b"".join(results_json(scoring.results, {}))
    yield from site_files(
        scoring.protocol, received_logs(scoring.dossiers), reports.items(), contest.public_renderer
    )


def stored_files(run: Run) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(run.files or b"")) as archive:
        for name in archive.namelist():
            yield name, archive.read(name)


def current_results(
    office: Office, db: Session, contest: Contest
) -> tuple[Protocol, Callable[[], Iterator[tuple[str, bytes]]]]:
    """For the judges' eyes: the frozen final results, or else a fresh scoring; and its site."""
    run = last_run(db, contest.id, published=True)
    if run and run.stage == "final":
        return protocol_of(run), lambda: stored_files(run)
    scoring = score(office, db, contest, cutoff_now(db, contest), "unofficial")
    return scoring.protocol, lambda: files_of(contest, scoring, reports_of(db, contest, scoring))


def publish(office: Office, contest: Contest, decision: Decision, now: datetime) -> None:
    """Publishes what there was when the judge decided, whatever has come since."""
    cutoff = Cutoff(decision.details["last_submission"], decision.id)
    with office.database.reading() as db:
        scoring = score(office, db, contest, cutoff, decision.details["stage"])
        reports = reports_of(db, contest, scoring)
    scoring.protocol.published = decision.at
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files_of(contest, scoring, reports):
            archive.writestr(name, content)
        letters = list(_results_letters(contest, decision, scoring, reports, archive, now))
    run = new_run(contest, scoring, now)
    run.decision_id, run.files = decision.id, stream.getvalue()
    with office.database.writing() as db:
        db.add_all([run, *letters])


def _results_letters(
    contest: Contest,
    decision: Decision,
    scoring: Scoring,
    reports: dict[str, Document],
    archive: zipfile.ZipFile,
    now: datetime,
) -> Iterator[Letter]:
    stage = Text(f"stage.{scoring.protocol.stage}")
    standings = [name for name, _, _ in protocol_grids(scoring.protocol)]
    published = set(archive.namelist())
    for call, report in reports.items():
        version = scoring.dossiers[call].chosen
        if not version or not version.submission.sender or version.submission.hold == "automatic":
            continue
        head: list[Block] = [Banner((f"{call}:", stage), contest.rules.title, "good")]
        if scoring.protocol.stage == "final":
            tail: list[Block] = [Para(Text("notice.results_final"))]
        else:
            how = Text(
                "notice.how_to_protest",
                call=call,
                until=contest.protests_close(decision),
                final=(decision.at + timedelta(days=contest.rules.deadlines.final_days))
                .astimezone(contest.timetable.zone)
                .date(),
            )
            link = (Text("notice.protest_button"), mailto(contest.address, f"{call} PROTEST"))
            tail = [Card(None, how, links=[link], tone="wait")]
        if url := contest.settings.site_url:
            tail.append(Card(None, links=[(Text("site.results"), url)]))
        names = [name for standing in standings if (name := diploma_name(standing, call)) in published]
        yield letter(
            contest,
            "results",
            version.submission.sender,
            Document(stage, [*head, report.blocks[1], *tail, *report.blocks[2:]]),
            now,
            call=call,
            key=f"results {decision.id} {call}",
            files=[File(name.replace("s/", "-", 1), archive.read(name)) for name in names],
        )


def extract_key(decision: Decision) -> str:
    return f"extract {decision.id}"


def send_extract(office: Office, contest: Contest, decision: Decision, now: datetime) -> None:
    """To the judge, who signs and seals it, and to the entrant."""
    call = decision.callsign
    with office.database.reading() as db:
        pdf = extract_pdf(
            protocol_of(db.get_one(Run, decision.details["run"])), call, contest.public_renderer
        )
        dossier = load_dossier(db, contest, call)
    entrant = dossier.chosen.submission.sender if dossier and dossier.chosen else ""
    judges = [decision.who] if decision.who in contest.judges else list(contest.judges)
    title = Text("pdf.extract")
    document = Document(title, [Banner(title, contest.rules.title), Para(Text("notice.extract", call=call))])
    files = [File(f"extract-{file_stem(call)}.pdf", pdf)]
    with office.database.writing() as db:
        for number, to in enumerate(dict.fromkeys(filter(None, [*judges, entrant]))):
            key = None if number else extract_key(decision)
            db.add(letter(contest, "extract", to, document, now, call=call, key=key, files=files))
