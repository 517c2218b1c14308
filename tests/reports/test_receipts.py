"""What a participant reads."""

from tests.support.mails import CW_ADDRESS, faulty_log, log, log_mail
from tests.support.world import WINDOW, words


def test_a_receipt(world):
    sent = log_mail(
        content=log(worked=("EW2BB", "EW2BB")), Reply_To="other@example.org", References="<a@example.org>"
    )
    receipt = world.answer(sent)
    headers = receipt.message
    assert (receipt.recipient, headers["From"], receipt.kind) == ("ew1aa@example.org", CW_ADDRESS, "accepted")
    assert (headers["Auto-Submitted"], headers["In-Reply-To"]) == ("auto-replied", sent["Message-ID"])
    assert headers["References"] == f"<a@example.org> {sent['Message-ID']}"
    for phrase in (
        *("Receipt number: 1", "Time that counts: 6 October 2013, 10:10 UTC+3", "Иванов Иван Иванович (МС)"),
        *(
            "Category: single operator",
            "QSOs read: 2",
            "(the robot's count): 2",
            "prize places: met",
            "local time",
        ),
        *("add the word DUPE", "HOW TO SEND A NEW VERSION", "Номер квитанции: 1", "ваш отчёт принят"),
    ):
        assert phrase in words(receipt)
    assert "width=device-width" in headers.get_body(("html",)).get_content()


def test_the_window_goes_by_arrival_not_by_when_the_robot_looks(world):
    world.deliver(log_mail(), at=WINDOW.replace(hour=7, minute=59, second=59))
    world.deliver(log_mail("EW2BB"), at=WINDOW)
    early, late = world.answers(at=WINDOW.replace(hour=12))
    assert "prize places: met" in words(early)
    assert "prize places: missed" in words(late)


def test_a_request_for_correction(world):
    request = world.answer(log_mail(content=faulty_log()))
    assert request.kind == "correction"
    for phrase in (
        *("Line 7", "Строка 7", "You wrote: QSO: 3550 CW 2013-10-06 0750 EW1AA 099 FR EW9ZZ", "missing"),
        *("QSO: 3550 CW 2013-10-06 0750 EW1AA 099 FR EW9ZZ 001 FR", "16 October 2013, 23:59"),
    ):
        assert phrase in words(request)


def test_a_reply_does_not_depend_on_other_logs(world):
    alone = words(world.answer(log_mail()))
    world.answer(log_mail("EW2BB", log("EW2BB", ["EW3CC"])))
    again = words(world.answer(log_mail("EW4DD")))
    assert (
        again.replace("EW4DD", "EW1AA").replace("number: 3", "number: 1").replace("ии: 3", "ии: 1") == alone
    )


def test_the_raw_mail_each_version_and_each_reply_are_stored(world):
    versions = [faulty_log(), log()]
    letters = world.run(*(log_mail(content=version) for version in versions))
    assert world.column("SELECT content FROM submissions") == versions
    assert [raw.rstrip() for raw in world.column("SELECT raw FROM outbox")] == [
        one.raw.rstrip() for one in letters
    ]
    assert all(b"Subject: EW1AA" in raw for raw in world.column("SELECT raw FROM mails"))


def test_the_organizer_can_reword_a_phrase_and_keep_one_language(world):
    (world.folder / "own" / "phrases").mkdir(parents=True)
    own = '[receipt]\naccepted_title = ["Спасибо, {call}!", "Thanks, {call}!"]'
    (world.folder / "own" / "phrases" / "mine.toml").write_text(own, "utf-8")
    world.top = {"templates_dir": "own", "languages": ["ru"]}
    text = world.answer(log_mail()).text
    assert ("Спасибо, EW1AA!" in text, "Receipt" in text) == (True, False)
