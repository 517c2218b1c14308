"""Past a limit the sender gets a clear refusal, and the next mail is handled as usual."""

from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.mail.contents import read_contents
from robot.mail.headers import fingerprint, read_envelope
from robot.mail.quotation import added_to
from tests.inbox.test_forms import WRAPPINGS
from tests.support.mails import log, log_mail, mail, zipped
from tests.support.phrases import says


def nested_mail():
    inner = log_mail()
    for _ in range(15):
        outer = mail("EW1AA")
        outer.add_attachment(inner)
        inner = outer
    return inner


def by_recipient(letters):
    """A heavy mail is answered after those behind it."""
    return sorted(letters, key=lambda letter: letter.recipient)


def nested_zip():
    content = zipped({"EW1AA.cbr": log()})
    for _ in range(3):
        content = zipped({"inner.zip": content})
    return mail("EW1AA", {"EW1AA.zip": content})


each_limit = pytest.mark.parametrize(
    ("make", "problem", "limit"),
    [
        (
            lambda: mail("EW1AA", {"EW1AA.zip": zipped({"EW1AA.cbr": bytes(60 * 2**20)})}),
            "unpacks_too_large",
            50,
        ),
        (
            lambda: mail("EW1AA", {"EW1AA.zip": zipped({f"{n}.txt": b"x" for n in range(201)})}),
            "too_many_parts",
            200,
        ),
        (nested_zip, "too_deep", 3),
        (nested_mail, "too_deep", 20),
        (lambda: log_mail(content=log() + b"\n" * 100_000), "too_many_lines", 100_000),
        (lambda: log_mail(content=log() + b"x" * 10_001), "line_too_long", 10_000),
    ],
)


@each_limit
def test_a_limit(desk, make, problem, limit):
    refusal, receipt = desk.mail(make(), log_mail("EW2BB"))
    assert refusal.kind == "correction"
    assert receipt.kind == "accepted"
    assert says(refusal, f"problem.{problem}", limit=limit)


@pytest.mark.slow
@each_limit
def test_a_limit_in_the_process_that_reads_heavy_mail(world, make, problem, limit):
    refusal, receipt = by_recipient(world.answers(make(), log_mail("EW2BB")))
    assert refusal.kind == "correction"
    assert receipt.kind == "accepted"
    assert says(refusal, f"problem.{problem}", limit=limit)


@pytest.mark.slow
def test_a_mail_over_the_size_limit_is_not_downloaded(world):
    world.top["max_mail_mib"] = 1
    refusal, receipt = by_recipient(
        world.answers(mail("EW1AA", {"EW1AA.cbr": b"x" * 2**20}), log_mail("EW2BB"))
    )
    assert says(refusal, "problem.mail_too_large", limit=1)
    assert receipt.kind == "accepted"
    assert world.column("SELECT max(length(raw)) < 5000 FROM mails") == [1]


SOURCES = [form.as_bytes() if isinstance(form, EmailMessage) else form for form in WRAPPINGS.values()]
ENCODED_WORDS = [b"=?", b"?=", b"=?x?Q?=FF?=", b"=?utf-8?B?/w?="]
PARAMETERS = [b"; charset=", b"*=", b"*0*=", b"''%ff", b"idna", b"utf-16"]
SEPARATORS = [b"\r\n", b"\n\n", b'"', b"<", b">", b"@", b"(", b"\\", b"\0", b"\xff", b"--b"]
HEADERS = [
    b"\nDate: 1 Jan 99999 00:00",
    b"\nContent-Type: message/rfc822\n",
    b"\nContent-Transfer-Encoding: x-uuencode\n",
    b"\nFrom: :;,<@>\n",
]
SPLINTERS = ENCODED_WORDS + PARAMETERS + SEPARATORS + HEADERS


@st.composite
def damaged_mails(draw):
    raw = bytearray(draw(st.sampled_from(SOURCES)))
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, 700))
        raw[at : at + draw(st.integers(0, 10))] = draw(st.sampled_from(SPLINTERS) | st.binary(max_size=5))
    return bytes(raw)


@given(damaged_mails() | st.binary(max_size=300))
def test_no_bytes_crash_the_mail_reader(raw):
    envelope, contents = read_envelope(raw), read_contents(raw)
    texts = [
        envelope.sender,
        envelope.subject,
        added_to([], envelope.subject, contents).words,
        *(file.name for file in contents.files),
    ]
    assert "".join(texts).encode().decode() == "".join(texts)  # SQLite takes no lone surrogates
    assert len(fingerprint(raw)) == 64
