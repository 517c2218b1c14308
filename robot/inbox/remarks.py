"""What a sender wrote beside his log, other than in the text of his mail."""

from collections.abc import Iterator

from robot.inbox.incoming import Incoming
from robot.logs.decoding import decode
from robot.mail.courtesy import is_real_remark, subject_is_remark
from robot.mail.quotation import bare_subject
from robot.office import CODE, NOTE_LENGTH, RoutedFile, check_for, shortened
from robot.reports.i18n.languages import LANGUAGES

_MOST_NOTES = 5
_HEADER_BYTES = 4000


def in_subject(mail: Incoming, routed: RoutedFile) -> list[str]:
    """A subject is no remark if it only repeats the contest's name, the log's header or our own subject."""
    subject, contest, log = CODE.sub("", mail.envelope.subject), routed.contest, routed.checked.log
    start = log.document_text[:_HEADER_BYTES] or decode(routed.file.data[:_HEADER_BYTES])
    header = start.split("\n")[: log.qsos[0].line - 1] if log.qsos else []
    titles = [contest.rules.title.say(language) for language in LANGUAGES]
    ours = [letter.subject for letter in mail.sent]
    known = " ".join([contest.id, log.callsign, routed.file.name, *titles, *header, *ours])
    return [subject] if subject_is_remark(bare_subject(subject), known) else []


def in_text_files(mail: Incoming, handed_in: list[RoutedFile]) -> Iterator[str]:
    logs = {routed.file for routed in handed_in if routed.is_log}
    files = [file for file in mail.contents.files if file.name.lower().endswith(".txt") and file not in logs]
    for file in files[:_MOST_NOTES]:
        text = shortened(decode(file.data).replace("\r\n", "\n").strip(), NOTE_LENGTH)
        if not check_for(mail.contest, file).checked.log.qsos and is_real_remark(text):
            yield f"{file.name}: {text}"
