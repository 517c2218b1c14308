"""Odd encodings, names and headers."""

import base64
import io
import struct
import zipfile
import zlib

import pytest

from robot.mail.contents import read_contents
from robot.mail.headers import in_charset, read_envelope
from tests.inbox.test_forms import LOG, NAMED, by_hand
from tests.support.mails import log_mail, mail
from tests.support.providers import PROVIDERS

NAME = "Отчёт EW1AA.cbr"


def files_of(message):
    return read_contents(message if isinstance(message, bytes) else message.as_bytes()).files


def in_runs(*pieces, gap=b"\r\n", footer=b""):
    body = gap.join(map(base64.b64encode, pieces)) + footer
    return by_hand(NAMED + b"filename=EW1AA.cbr\r\nContent-Transfer-Encoding: BASE64", body)


@pytest.mark.parametrize("gap", [b"", b"\r\n"])
@pytest.mark.parametrize("cut", [99, 100, 101])
def test_base64_in_padded_runs_is_read_whole(gap, cut):
    assert files_of(in_runs(LOG[:cut], LOG[cut:150], LOG[150:], gap=gap)) == [("EW1AA.cbr", LOG)]


def test_a_footer_below_base64_is_no_run():
    assert files_of(in_runs(b"QSO:", footer=b"\r\n-- \r\nClub list")) == [("EW1AA.cbr", b"QSO:")]


@pytest.mark.parametrize(("stale", "name"), [(False, NAME), (True, "_____ EW1AA.cbr")])
def test_a_zips_unicode_path(stale, name):
    member = zipfile.ZipInfo("_____ EW1AA.cbr")
    field = struct.pack("<BI", 1, zlib.crc32(member.filename.encode()) + stale) + NAME.encode()
    member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(member, LOG)
    assert files_of(mail("EW1AA", {"a.zip": stream.getvalue()})) == [(name, LOG)]


def attribute(level, name, kind, data):
    return struct.pack("<BHHI", level, name, kind, len(data)) + data + struct.pack("<H", sum(data) % 65536)


def winmail(attributes):
    return mail("EW1AA", {"winmail.dat": b"\x78\x9f\x3e\x22\x01\x00" + b"".join(attributes)})


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("page", [None, 1251, 1252])
def test_a_cyrillic_name_in_winmail(page, long):
    name = NAME.encode("cp1251") + b"\0"
    parts = [attribute(1, 0x9007, 6, struct.pack("<II", page, 0))] if page else []
    parts += [attribute(2, 0x9002, 6, bytes(14)), attribute(2, 0x8010, 1, name), attribute(2, 0x800F, 6, LOG)]
    if long:
        parts.append(attribute(2, 0x9005, 6, struct.pack("<IHHII", 1, 0x1E, 0x3707, 1, len(name)) + name))
    assert files_of(winmail(parts)) == [(NAME, LOG)]


def test_floods_are_refused_before_they_are_parsed():
    crowded = winmail([attribute(1, 0x800C, 6, b"x")] * 3000).as_bytes()
    hidden = by_hand(b"X: y\rContent-Type: text/plain" + b"\r ;" * 9000)
    assert [read_contents(raw).over_limit.code for raw in (crowded, hidden)] == [
        "too_many_parts",
        "headers_too_large",
    ]


@pytest.mark.parametrize("codec", ["punycode", "idna", "unicode_escape", "rot13", "zlib", "no\0such"])
def test_only_real_charsets_are_used(codec):
    assert in_charset(rb"xn--log-\x41a", codec) == r"xn--log-\x41a"


@pytest.mark.parametrize("charset", ["windows-1251", "KOI8-R", "IBM866", "ISO-8859-5", "utf-16", "gb2312"])
def test_real_charsets(charset):
    assert in_charset("ъы".encode(charset), charset) == "ъы"


def test_an_endless_entity_beside_a_good_log(world):
    message = log_mail()
    message.add_attachment(f"&#{'9' * 5000};\n&#{'0' * 5000}65;", subtype="html", disposition="inline")
    assert read_contents(message.as_bytes()).text.split() == ["\ufffd", "A"]
    assert world.answer(message).kind == "accepted"


def test_a_tag_in_the_address():
    recipients = read_envelope(log_mail(to="CW+2026@example.org").as_bytes()).recipients
    assert recipients == {"cw@example.org", "cw+2026@example.org"}


def verdict(*headers, server=""):
    head = "".join(f"Authentication-Results: {header}\r\n" for header in headers)
    return read_envelope(f"{head}From: a@example.org\r\n\r\n".encode()).authentication(server)


@pytest.mark.parametrize(
    ("provider", "server"),
    [*((name, "") for name in PROVIDERS), ("yandex", "mail.yandex.net"), ("microsoft365", "outlook.com")],
)
def test_each_providers_verdicts(provider, server):
    genuine, forged = PROVIDERS[provider].genuine, PROVIDERS[provider].forged
    assert verdict(genuine, server=server) == "pass"
    assert verdict(forged, genuine, server=server) == "fail"


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("none", "unknown"),
        ("spf=none smtp.mail=a@example.org; dkim=none header.d=none", "unknown"),
        ("spf=softfail smtp.mail=a@example.org", "fail"),
        ("spf=fail smtp.mail=a@example.org; dkim=pass header.d=example.org", "pass"),
        ("spf=pass smtp.mail=a@bounce.example.org", "pass"),
        ("spf=pass smtp.mail=a@notexample.org", "fail"),
        ("spf=pass smtp.mail=a@example.net; dkim=temperror header.d=example.org", "unknown"),
        ("spf=pass smtp.mail=a@example.net; dmarc=none", "unknown"),
        ('spf=pass (a (b); dmarc=pass) smtp.mail="a@example.org; dmarc=pass "@example.net', "fail"),
    ],
)
def test_alignment(results, expected):
    assert verdict(f"mx.example.org; {results}") == expected


def test_another_servers_verdict_does_not_count():
    assert verdict("mx.example.net; dmarc=pass", server="mx.example.org") == verdict() == "unknown"
