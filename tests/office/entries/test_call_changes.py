"""The same QSOs under two calls."""

import pytest

from tests.support.mails import log, log_mail
from tests.support.phrases import says

WORKED = ["EW2BB", "EW3CC", "EW4DD"]


def test_a_call_corrected_by_mail_is_told_to_its_sender_and_the_judges(desk):
    desk.send_log("EW1AB", log("EW1AB", WORKED), sender="ew1aa@example.org")
    receipt = desk.answer(log_mail("EW1AA", log("EW1AA", [*WORKED, "EW5EE"])))
    assert says(receipt, "problem.call_changed", call="EW1AB", number=1)
    assert says(desk.digest(), "agenda.call_changed_title", call="EW1AB")


def test_a_secretary_may_send_the_logs_of_two_who_worked_alike(desk):
    desk.send_log("EW1AA", log("EW1AA", WORKED))
    other = log("EW1AB", [*WORKED, "EW5EE"]).replace("Иванов ".encode(), "Петров ".encode())
    assert not says(desk.answer(log_mail("EW1AB", other, sender="ew1aa@example.org")), "problem.call_changed")


@pytest.mark.parametrize("ruling", ["refuse 1", "accept 1\naccept 2"])
def test_the_same_qsos_under_two_calls_wait_for_a_judge(desk, desk_cli, ruling):
    receipts = desk.mail(*(log_mail(call, log(call, WORKED)) for call in ("EW1AB", "EW1AA")))
    assert not any("EW1AB" in receipt.text and "EW1AA" in receipt.text for receipt in receipts)
    assert says(desk_cli("status").out, "agenda.twins_title", calls=["EW1AA", "EW1AB"])
    desk.command("", f"{ruling}\n\nПроверено")
    assert not says(desk_cli("status").out, "agenda.twins_title")
