"""Logs and mails for tests of the whole robot."""

import io
import zipfile
from email.message import EmailMessage
from email.utils import make_msgid

CW_ADDRESS, SSB_ADDRESS, JUDGE = "cw@example.org", "ssb@example.org", "judge@example.org"


def log(
    call="EW1AA",
    worked=("EW2BB",),
    day="2013-10-06",
    where="3550 CW",
    header="CATEGORY: SINGLE-OP",
    rank="МС",
):
    """Everyone sends district FR, and copies serial 1. Two such logs with one QSO confirm each other."""
    qsos = [
        f"QSO: {where} {day} 07{n:02} {call} {n + 1:03} FR {other} 001 FR" for n, other in enumerate(worked)
    ]
    head = ["START-OF-LOG: 3.0", f"CALLSIGN: {call}", header, f"NAME: Иванов Иван Иванович, {rank}"]
    return "\r\n".join([*head, "ADDRESS: ул. Садовая, 1", *qsos, "END-OF-LOG:", ""]).encode()


def faulty_log(call="EW1AA", **options):
    return log(call, **options).replace(
        b"END-OF-LOG", f"QSO: 3550 CW 2013-10-06 0750 {call} 099 FR EW9ZZ\r\nEND-OF-LOG".encode()
    )


def address(call):
    return f"{call.lower().replace('/', '_')}@example.org"


def mail(subject, files=None, sender="ew1aa@example.org", to=CW_ADDRESS, text="", **headers):
    message = EmailMessage()
    fields = {"From": sender, "To": to, "Subject": subject, "Message-ID": make_msgid(domain="example.org")}
    for name, value in (fields | {key.replace("_", "-"): value for key, value in headers.items()}).items():
        if value is not None:
            message[name] = value
    message.set_content(text)
    for name, content in (files or {}).items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


def log_mail(call="EW1AA", content=None, **options):
    return mail(call, {f"{call}.cbr": content or log(call)}, **{"sender": address(call), **options})


def reply_to(letter, text, **options):
    headers = letter.message
    options = {
        "sender": letter.recipient,
        "to": headers["From"],
        "In_Reply_To": headers["Message-ID"],
        **options,
    }
    return mail(
        f"Re: {headers['Subject']}", text=f"{text}\n\n> " + letter.text.replace("\n", "\n> "), **options
    )


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()
