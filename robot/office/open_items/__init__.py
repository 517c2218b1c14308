"""What waits for a judge. Each item is derived, so it comes back until it is settled."""

from datetime import datetime, timedelta

from robot.office.health.faults import faults
from robot.office.office import Office
from robot.office.open_items import correspondence, readings, senders
from robot.office.open_items.item import OpenItem, action_without_reason, item
from robot.office.open_items.prizes import prize_items
from robot.office.results.scoring import scoring_stamp
from robot.office.state import ContestState, Phase
from robot.reports.documents.blocks import Card
from robot.reports.documents.protocol import Protocol
from robot.reports.i18n.voice import Text


def list_open_items(office: Office, state: ContestState, protocol: Protocol | None) -> list[OpenItem]:
    """The most pressing come first. Without a `protocol`, those about prizes are left out."""
    if state.final:
        return list(correspondence.undelivered_letters(state))
    return [
        *_about_logs(office, state),
        *correspondence.undelivered_letters(state),
        *(prize_items(state, protocol) if protocol else []),
    ]


def unsettled_items(office: Office, state: ContestState, protocol: Protocol) -> list[OpenItem]:
    """Those that a judge can settle. No command takes away a letter that was not delivered."""
    return [*_about_logs(office, state), *prize_items(state, protocol)]


def _about_logs(office: Office, state: ContestState) -> list[OpenItem]:
    return [
        *correspondence.protests(state),
        *senders.mistyped_calls(state),
        *senders.held_logs(state),
        *senders.rival_senders(state),
        *readings.uncorrected(office, state),
        *readings.no_longer_valid(state),
        *readings.doubtful_times(state),
        *readings.worse_replacements(state),
        *readings.doubtful_readings(state),
    ]


def fault_cards(office: Office, state: ContestState, now: datetime) -> list[Card]:
    """What is wrong with the robot itself."""
    return [Card(Text("digest.fault"), fault, tone="bad") for fault in faults(office, state.db, now)]


def next_step(state: ContestState, now: datetime) -> list[OpenItem]:
    """Where the publication stands, and what the judges may publish next."""
    title, shown = Text("agenda.publish_title"), state.shown_publication
    if state.is_being_published:
        return [item(title, Text("agenda.publishing"), "wait")]
    if state.phase(now) is Phase.RECEIVING:
        return []
    preliminary = action_without_reason("publish_preliminary", "publish preliminary")
    if not shown:
        return [item(title, Text("agenda.publish_first"), "plain", preliminary)]
    published = Text("agenda.published", stage=Text(f"stage.{shown.details['stage']}"), at=shown.at)
    if state.final:
        return [item(title, published, "good")]
    due = shown.at + timedelta(days=state.contest.rules.deadlines.final_days)
    until = state.protests_close(shown)
    if state.phase(now) is Phase.PROTESTS_OPEN:
        protests = Text("agenda.publish_again", until=until, due=due)
        final = action_without_reason("publish_final_early", "publish final early")
    else:
        protests = Text("agenda.protests_over", until=until, due=due)
        final = action_without_reason("publish_final", "publish final")
    if state.published and state.published.basis != scoring_stamp(state):
        return [item(title, (Text("agenda.unpublished"), published, protests), "wait", preliminary, final)]
    return [item(title, (published, protests), "plain", preliminary, final)]
