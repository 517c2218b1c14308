"""The contest's business. Mail, the web and the command line reach it only through these names."""

from robot.office.cache import Shelf
from robot.office.codes import CODE, find_code, open_page_key, page_key, secret_key
from robot.office.contest import Contest
from robot.office.contest_ids import archive, unnamed_logs
from robot.office.decisions.audit import COMMAND_LINE, audit_line, public_lines
from robot.office.decisions.catalogue import command_help, command_of, judges_commands
from robot.office.decisions.command import CommandRefused, Order
from robot.office.decisions.commands.verdict import verdict_choices
from robot.office.decisions.confirming import (
    Question,
    ask_judge,
    confirm_by_form,
    confirm_by_mail,
    form_seal,
    made_by,
    question_about,
    renewed_question,
    settle,
)
from robot.office.decisions.deciding import decide, propose
from robot.office.decisions.offers import reordered
from robot.office.decisions.orders import orders_in
from robot.office.decisions.phrasings import Vocabulary
from robot.office.decisions.preview import preview
from robot.office.decisions.protests import protest
from robot.office.decisions.seal import seal_of
from robot.office.decisions.signin import (
    link_is_good,
    mail_sign_in,
    sign_in,
    sign_in_link,
    sign_out,
    signed_in,
)
from robot.office.decisions.summary import done_letter
from robot.office.decisions.vouching import vouch
from robot.office.decisions.which_round import rounds_being_judged, rounds_for_orders
from robot.office.entries.assessment import check_bytes, sending_problems
from robot.office.entries.history import LogHistory
from robot.office.entries.holds import sender_as_shown
from robot.office.entries.memory import EntryMemory
from robot.office.entries.page_link import mail_page_link
from robot.office.entries.pictures import mail_of_contest, mails_that_may_hold_pictures
from robot.office.entries.receipts import Delivery, receipt_delivery, receipt_of
from robot.office.entries.review import changes_of, review_is_due
from robot.office.entries.routing import RoutedFile, check_for, find_logs, one_for_each_entry, unreadable_file
from robot.office.entries.submit import last_valid_log, prepare_submission, submit_log
from robot.office.entries.uploads import UPLOADS, FromPage, find_upload, store_upload
from robot.office.entries.version import Version
from robot.office.health.faults import faults
from robot.office.judge_notes import NOTE_LENGTH, add_note, notes_of, shortened, words_beside
from robot.office.letters.arrivals import SMALL_BYTES, Handler, Work, dismiss_parked, handle, requeue
from robot.office.letters.budgets import Budget
from robot.office.letters.language import language_of_text
from robot.office.letters.lookups import (
    count_handled_mail,
    count_waiting_letters,
    describe_mail,
    find_mail,
    last_call_from,
    letters_caused_by,
    letters_with_ids,
    recent_letters_to,
    recent_mail,
    unsent_letters,
)
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import Kind, command_link, mailto, short_letter
from robot.office.letters.quota import waiting_for_quota
from robot.office.letters.replies import reply
from robot.office.letters.resending import mark_bounced, resend_lost
from robot.office.note_kinds import notices_in
from robot.office.office import Office
from robot.office.open_items import fault_cards, list_open_items, next_step
from robot.office.open_items.correspondence import note_item, origin_of
from robot.office.open_items.item import OpenItem
from robot.office.open_rounds import (
    contests_that_matter,
    contests_with_jobs,
    unfinished_rounds,
    wake_all_rounds,
)
from robot.office.purge import PurgePlan, plan_purge, purge_contest, purges_of
from robot.office.results.call_results import results_of_call
from robot.office.results.current import current_files, current_protocol, final_run, previewed_file
from robot.office.results.digest import competing_judges, log_counts
from robot.office.results.downloads import all_logs, file_name_of
from robot.office.results.due import long_jobs, long_jobs_are_due, quick_jobs, review_stored_logs
from robot.office.results.kept.waiting import StillJudging, without_waiting
from robot.office.results.list_of_rounds import list_of_rounds
from robot.office.results.overview import EntryRow, Figure, best_places, entry_rows
from robot.office.results.public import names_edition, public_files, public_protocol
from robot.office.results.published_entry import PublishedEntry, published_entry
from robot.office.results.scoring import LiveScoring, protocol_of, standings
from robot.office.results.seasons import current_season, list_seasons
from robot.office.results.site_folder import site_is_due
from robot.office.series import Series, written_date
from robot.office.state import ContestState, Phase

__all__ = [
    "CODE",
    "COMMAND_LINE",
    "NOTE_LENGTH",
    "SMALL_BYTES",
    "UPLOADS",
    "Budget",
    "CommandRefused",
    "Contest",
    "ContestState",
    "Delivery",
    "EntryMemory",
    "EntryRow",
    "Figure",
    "FromPage",
    "Handler",
    "Kind",
    "LiveScoring",
    "LogHistory",
    "Office",
    "OpenItem",
    "Order",
    "Origin",
    "Phase",
    "PublishedEntry",
    "PurgePlan",
    "Question",
    "RoutedFile",
    "Series",
    "Shelf",
    "StillJudging",
    "Version",
    "Vocabulary",
    "Work",
    "add_note",
    "all_logs",
    "archive",
    "ask_judge",
    "audit_line",
    "best_places",
    "changes_of",
    "check_bytes",
    "check_for",
    "command_help",
    "command_link",
    "command_of",
    "competing_judges",
    "confirm_by_form",
    "confirm_by_mail",
    "contests_that_matter",
    "contests_with_jobs",
    "count_handled_mail",
    "count_waiting_letters",
    "current_files",
    "current_protocol",
    "current_season",
    "decide",
    "describe_mail",
    "dismiss_parked",
    "done_letter",
    "entry_rows",
    "fault_cards",
    "faults",
    "file_name_of",
    "final_run",
    "find_code",
    "find_logs",
    "find_mail",
    "find_upload",
    "form_seal",
    "handle",
    "judges_commands",
    "language_of_text",
    "last_call_from",
    "last_valid_log",
    "letters_caused_by",
    "letters_with_ids",
    "link_is_good",
    "list_of_rounds",
    "list_open_items",
    "list_seasons",
    "log_counts",
    "long_jobs",
    "long_jobs_are_due",
    "made_by",
    "mail_of_contest",
    "mail_page_link",
    "mail_sign_in",
    "mails_that_may_hold_pictures",
    "mailto",
    "mark_bounced",
    "names_edition",
    "next_step",
    "note_item",
    "notes_of",
    "notices_in",
    "one_for_each_entry",
    "open_page_key",
    "orders_in",
    "origin_of",
    "page_key",
    "plan_purge",
    "prepare_submission",
    "preview",
    "previewed_file",
    "propose",
    "protest",
    "protocol_of",
    "public_files",
    "public_lines",
    "public_protocol",
    "published_entry",
    "purge_contest",
    "purges_of",
    "question_about",
    "quick_jobs",
    "receipt_delivery",
    "receipt_of",
    "recent_letters_to",
    "recent_mail",
    "renewed_question",
    "reordered",
    "reply",
    "requeue",
    "resend_lost",
    "results_of_call",
    "review_is_due",
    "review_stored_logs",
    "rounds_being_judged",
    "rounds_for_orders",
    "seal_of",
    "secret_key",
    "sender_as_shown",
    "sending_problems",
    "settle",
    "short_letter",
    "shortened",
    "sign_in",
    "sign_in_link",
    "sign_out",
    "signed_in",
    "site_is_due",
    "standings",
    "store_upload",
    "submit_log",
    "unfinished_rounds",
    "unnamed_logs",
    "unreadable_file",
    "unsent_letters",
    "verdict_choices",
    "vouch",
    "waiting_for_quota",
    "wake_all_rounds",
    "without_waiting",
    "words_beside",
    "written_date",
]
