"""What a participant reads."""

from robot.reports.i18n.voice import Text, Voice
from tests.support.mails import CW_ADDRESS, faulty_log, log, log_mail
from tests.support.phrases import says
from tests.support.world import WINDOW, words

ENGLISH, RUSSIAN = Voice("en"), Voice("ru")


def has_fact(letter, name, value, say=ENGLISH):
    return f"{say.phrase(f'fact.{name}')}: {say(value)}" in words(letter)


def test_a_receipt(world):
    world.top["all_languages"] = True
    sent = log_mail(
        content=log(worked=("EW2BB", "EW2BB")), Reply_To="other@example.org", References="<a@example.org>"
    )
    receipt = world.answer(sent)
    headers = receipt.message
    assert receipt.recipient == "ew1aa@example.org"
    assert headers["From"] == CW_ADDRESS
    assert receipt.kind == "accepted"
    assert headers["Auto-Submitted"] == "auto-replied"
    assert headers["In-Reply-To"] == sent["Message-ID"]
    assert headers["References"] == f"<a@example.org> {sent['Message-ID']}"
    assert has_fact(receipt, "number", "1")
    assert has_fact(receipt, "time", "6 October 2013, 10:10 UTC+3")
    assert has_fact(receipt, "name", "Иванов Иван Иванович (МС)")
    assert has_fact(receipt, "category", Text("word.single"))
    assert has_fact(receipt, "qsos", "2")
    assert has_fact(receipt, "claimed", "2")
    assert has_fact(receipt, "clock", Text("receipt.local_clock"))
    assert says(receipt, "receipt.window_met")
    assert says(receipt, "problem.unmarked_dupe")
    assert says(receipt, "receipt.how_title")
    assert has_fact(receipt, "number", "1", RUSSIAN)
    assert RUSSIAN("receipt.accepted_title", call="EW1AA") in words(receipt)
    assert "width=device-width" in headers.get_body(("html",)).get_content()


def test_the_window_goes_by_arrival_not_by_when_the_robot_looks(world):
    world.deliver(log_mail(), at=WINDOW.replace(hour=7, minute=59, second=59))
    world.deliver(log_mail("EW2BB"), at=WINDOW)
    early, late = world.answers(at=WINDOW.replace(hour=12))
    assert says(early, "receipt.window_met")
    assert says(late, "receipt.window_missed")


def test_a_request_for_correction(world):
    world.top["all_languages"] = True
    request = world.answer(log_mail(content=faulty_log()))
    assert request.kind == "correction"
    faulty, text = "QSO: 3550 CW 2013-10-06 0750 EW1AA 099 FR EW9ZZ", words(request)
    assert ENGLISH("receipt.line", line=7) in text
    assert RUSSIAN("receipt.line", line=7) in text
    assert f"{ENGLISH.phrase('receipt.written')}: {faulty}" in text
    assert says(request, "problem.missing_field")
    assert f"{faulty} ?? ??" in text
    assert "16 October 2013, 23:59" in text


def test_a_reply_does_not_depend_on_other_logs(world):
    alone = words(world.answer(log_mail()))
    world.answer(log_mail("EW2BB", log("EW2BB", ["EW3CC"])))
    again = words(world.answer(log_mail("EW4DD")))
    for say in (ENGLISH, RUSSIAN):
        label = say.phrase("fact.number")
        again = again.replace(f"{label}: 3", f"{label}: 1")
    assert again.replace("EW4DD", "EW1AA") == alone


def test_the_raw_mail_each_version_and_each_reply_are_stored(world):
    versions = [faulty_log(), log()]
    letters = world.run(*(log_mail(content=version) for version in versions))
    assert world.column("SELECT content FROM submissions") == versions
    assert [raw.rstrip() for raw in world.column("SELECT raw FROM outbox")] == [
        letter.raw.rstrip() for letter in letters
    ]
    assert all(b"Subject: EW1AA" in raw for raw in world.column("SELECT raw FROM mails"))


def test_the_organizer_can_reword_a_phrase_and_keep_one_language(world):
    (world.folder / "own" / "phrases").mkdir(parents=True)
    own = '[receipt]\naccepted_title = ["Спасибо, {call}!", "Thanks, {call}!"]'
    (world.folder / "own" / "phrases" / "mine.toml").write_text(own, "utf-8")
    world.top = {"templates_dir": "own", "languages": ["ru"]}
    text = world.answer(log_mail()).text
    assert "Спасибо, EW1AA!" in text
    assert ENGLISH.phrase("fact.number") not in text
