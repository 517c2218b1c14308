"""Stored mail and letters on the terminal."""

from pathlib import Path

from robot.cli.terminal import show
from robot.mail.contents import read_contents
from robot.mail.headers import read_envelope
from robot.office import (
    Office,
    dismiss_parked,
    find_mail,
    letters_caused_by,
    recent_mail,
    requeue,
    resend_lost,
    unsent_letters,
)
from robot.reports.documents.blocks import Block, Grid, Heading
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, Voice
from robot.store.kinds import MailState
from robot.store.tables import Letter


def list_mail(config: Path, last: int, language: str) -> None:
    with Office(config).database.reading() as db:
        came = [
            (
                mail.id,
                f"{mail.arrived_at:%Y-%m-%d %H:%M}",
                mail.sender,
                mail.subject[:50],
                mail.state,
                mail.outcome,
            )
            for mail in recent_mail(db, last)
        ]
        unsent = [
            (f"{letter.queued_at:%Y-%m-%d %H:%M}", letter.recipient, letter.kind, letter.state, letter.error)
            for letter in unsent_letters(db, last)
        ]
    blocks: list[Block] = [
        Grid(_heads("number", "arrived", "sender", "subject", "state", "outcome"), came, "rlllll")
    ]
    if unsent:
        blocks += [
            Heading(Text("stored.undelivered")),
            Grid(_heads("queued", "recipient", "kind", "state", "error"), unsent, "lllll"),
        ]
    show(blocks, Voice(language))


def _heads(*names: str) -> list[Text]:
    return [Text(f"stored.{name}") for name in names]


def show_mail(config: Path, number: int, out: Path | None) -> None:
    with Office(config).database.reading() as db:
        mail = find_mail(db, number)
        if out:
            out.write_bytes(mail.raw)
        print(
            printable(
                f"Mail {number}, arrived {mail.arrived_at:%Y-%m-%d %H:%M:%S} UTC: {mail.state} {mail.outcome}"
            )
        )
        if (
            mail.state == MailState.PARKED or mail.form
        ):  # reading it is what failed, or it is an uploaded file
            print(printable(mail.raw[:4000].decode("utf-8", "replace").replace("\r\n", "\n")))
            return
        _print_message(mail.raw)
        for letter in letters_caused_by(db, mail):
            print_letter(letter)


def rerun(config: Path, number: int, language: str) -> None:
    requeue(Office(config), number)
    print(Voice(language)("stored.requeued", number=number))


def dismiss(config: Path, number: int, language: str) -> None:
    dismiss_parked(Office(config), number)
    print(Voice(language)("stored.dismissed", number=number))


def resend(config: Path, drop: bool, language: str) -> None:
    count = resend_lost(Office(config), drop)
    print(Voice(language)("stored.dropped" if drop else "stored.resent", count=count))


def print_letter(letter: Letter) -> None:
    print(f"\n----- Letter to {letter.recipient} ({letter.kind}, {letter.state}) -----")
    _print_message(letter.raw)


def _print_message(raw: bytes) -> None:
    envelope, contents = read_envelope(raw), read_contents(raw)
    files = "".join(f"File: {file.name} ({len(file.data)} bytes)\n" for file in contents.files)
    print(printable(f"From: {envelope.sender}\nSubject: {envelope.subject}\n{files}\n{contents.text}"))
