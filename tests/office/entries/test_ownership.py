"""Whose entry it is."""

import pytest

from tests.support.mails import faulty_log, log, reply_to
from tests.support.phrases import says
from tests.support.world import DEADLINE, HOUR, WINDOW

OWNER, OTHER, THIRD = "ew1aa@example.org", "other@example.org", "third@example.org"
LONGER = log(worked=["EW2BB", "EW3CC"])
LONGEST = log(worked=["EW2BB", "EW3CC", "EW4DD"])


def told(letters):
    return sorted((letter.recipient, letter.kind) for letter in letters)


@pytest.fixture
def question(desk):
    """Somebody else's log comes first, under the owner's call. The owner's is held."""
    desk.send_log(sender=OTHER)
    held, asked = desk.send_log(content=LONGER)
    assert told([held, asked]) == [(OWNER, "held"), (OTHER, "replacement")]
    return asked


def test_a_no_settles_nothing(desk, question):
    letters = desk.mail(reply_to(question, "Нет"))
    assert told(letters) == [(OWNER, "decision"), (OTHER, "command_done")]
    assert desk.statuses() == {1: "accepted", 2: "held"}
    assert desk.waiting() == ["release 2"]


def test_neither_claimant_sees_the_others_address(desk, question):
    letters = [
        question,
        *desk.mail(reply_to(question, "Нет")),
        *desk.decide("release 2", reason=f"Не {OTHER}"),
    ]
    for letter in letters:
        rival = OTHER if letter.recipient == OWNER else OWNER
        assert rival not in letter.text


def test_after_a_no_only_a_judge_decides(desk, question):
    desk.mail(reply_to(question, "Нет"))
    desk.mail(reply_to(question, "Да"))
    assert desk.scored() == [1]


@pytest.mark.parametrize("command", ["accept", "release", "choose"])
def test_a_judge_who_rules_for_a_sender_makes_the_other_a_stranger(desk, question, command):
    assert told(desk.decide(f"{command} 2")) == [(OWNER, "decision"), (OTHER, "decision")]
    letters = desk.send_log(content=LONGEST, sender=OTHER)
    assert told(letters) == [(OWNER, "replacement"), (OTHER, "held")]
    assert desk.scored() == [2]


def test_a_former_holders_log_does_not_outrank_the_holders_late_one(desk):
    desk.send_log(sender=OTHER)
    desk.now = DEADLINE + HOUR
    desk.send_log(content=LONGER)
    assert desk.waiting() == ["release 2"]
    desk.decide("release 2")
    assert desk.scored() == [2]
    assert desk.history().check_log == "late"


@pytest.mark.parametrize("commands", [["undo 1"], ["refuse 2"], ["undo 1", "refuse 2"]])
def test_trust_falls_with_the_decision_that_gave_it(desk, commands):
    desk.send_log()
    desk.send_log(content=LONGER, sender=OTHER)
    desk.decide("accept 2")
    desk.send_log(content=LONGEST, sender=OTHER)
    assert desk.scored() == [3]
    assert {letter.recipient for letter in desk.decide(*commands)} == {OWNER, OTHER}
    assert desk.scored() == [1]
    assert "release 3" in desk.waiting()


def test_a_yes_falls_when_he_who_gave_it_is_no_longer_the_holder(desk):
    desk.send_log()
    desk.send_log(content=LONGER, sender=OTHER)
    desk.decide("release 2")
    _, question = desk.send_log(content=LONGEST, sender=THIRD)
    desk.mail(reply_to(question, "Да"))
    assert desk.scored() == [3]
    desk.decide("undo 1")
    assert desk.statuses() == {1: "accepted", 2: "held", 3: "held"}


def test_a_yes_gets_the_receipt_and_the_open_item_of_any_new_version(desk):
    desk.send_log()
    desk.now = WINDOW + 5 * HOUR
    _, question = desk.send_log(content=LONGER, sender=OTHER)
    letters = desk.mail(reply_to(question, "Да"))
    assert told(letters) == [(OWNER, "command_done"), (OTHER, "accepted")]
    for letter in letters:
        assert says(letter, "remark.window_lost")
    assert desk.waiting() == ["choose 1"]


def test_after_a_yes_both_addresses_are_the_holders(desk, question):
    desk.mail(reply_to(question, "Да"))
    letters = desk.send_log(content=LONGEST, sender=OTHER)
    assert desk.scored() == [3]
    assert told(letters) == [(OWNER, "decision"), (OTHER, "accepted")]
    assert says(desk.digest(), "note.displaced")
    assert [note.callsign for note in desk.notes() if note.kind == "displaced"] == ["EW1AA"]


def test_a_yes_that_comes_twice_is_one(desk, question):
    desk.mail(reply_to(question, "Да"))
    assert told(desk.mail(reply_to(question, "Да"))) == [(OTHER, "command_done")]
    assert len(desk.history().decisions) == 1


def test_a_strangers_faulty_log_is_returned_and_shown_to_the_judges(desk):
    desk.send_log(sender=OTHER)
    assert told(desk.send_log(content=faulty_log())) == [(OWNER, "correction")]
    assert desk.waiting() == ["release 2"]


def test_releasing_forgives_nothing(desk):
    desk.send_log(sender=OTHER)
    desk.send_log(content=faulty_log())
    desk.decide("release 2")
    assert desk.history().status == "correction"
    assert desk.waiting() == ["forgive 2"]


def test_forgiving_releases_nothing(desk):
    desk.send_log(sender=OTHER)
    desk.send_log(content=faulty_log())
    desk.decide("forgive 2")
    assert desk.statuses() == {1: "accepted", 2: "held"}


def test_releasing_settles_no_doubt(desk):
    desk.send_log(content=log(worked=[f"EW{n}ZZ" for n in range(9)]))
    desk.send_log(content=log(rank="МС, КМС"), sender=OTHER)
    desk.decide("release 2")
    assert desk.waiting() == ["choose 1", "endorse 2"]
    desk.decide("endorse 2")
    assert desk.waiting() == ["choose 1"]


def test_accept_still_settles_everything_about_a_version(desk):
    desk.send_log(content=log(worked=[f"EW{n}ZZ" for n in range(9)]))
    desk.send_log(content=log(rank="МС, КМС"), sender=OTHER)
    desk.decide("accept 2")
    assert desk.scored() == [2]
    assert desk.waiting() == []


def test_only_a_held_log_can_be_released(desk):
    desk.send_log(content=faulty_log())
    assert desk.refusal("release 1") == "not_held"


def test_a_paper_log_that_replaces_a_mailed_one_is_told_to_its_sender(desk):
    desk.send_log()
    assert told(desk.decide("paper 2013-10-08", file=LONGER)) == [(OWNER, "decision")]


def test_an_upload_never_replaces_a_log_that_was_mailed_after_its_page_was_made(desk):
    desk.upload()
    desk.send_log(content=LONGER)
    desk.upload(content=LONGEST, page=1)
    assert desk.statuses() == {1: "accepted", 2: "accepted", 3: "held"}


def test_refusing_an_old_version_leaves_the_call_with_its_sender(desk, question):
    desk.send_log(content=LONGEST, sender=OTHER)
    desk.decide("refuse 1")
    assert desk.statuses() == {1: "refused", 2: "held", 3: "accepted"}


def test_a_sender_whose_only_log_is_refused_does_not_get_the_call_back(desk, question):
    desk.decide("refuse 1")
    desk.send_log(content=LONGEST, sender=OTHER)
    assert desk.statuses() == {1: "refused", 2: "accepted", 3: "held"}


def test_a_yes_to_one_log_does_not_undo_a_no_to_another(desk, question):
    _, second_question = desk.send_log(content=LONGEST)
    desk.mail(reply_to(second_question, "Нет"))
    desk.mail(reply_to(question, "Да"))
    assert desk.scored() == [2]
    assert desk.waiting() == ["release 3"]


def test_a_yes_to_a_log_that_is_already_replaced_says_which_counts(desk, question):
    desk.send_log(content=LONGEST, sender=OTHER)
    [receipt] = [letter for letter in desk.mail(reply_to(question, "Да")) if letter.recipient == OWNER]
    assert says(receipt, "remark.not_scored", numbers=3)


def test_a_version_that_comes_after_a_judges_choice_is_put_before_him(desk):
    desk.send_log()
    desk.decide("choose 1")
    desk.send_log(content=LONGER)
    assert desk.waiting() == ["choose 2"]
    desk.decide("choose 1")
    assert desk.waiting() == []


def test_results_reach_the_holder_though_a_paper_log_counts(desk):
    desk.send_log()
    desk.decide("paper 2013-10-08", file=LONGER)
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    assert told(desk.work()) == [(OWNER, "results")]


def test_a_reason_shows_no_address_in_the_letter_with_results(desk, question):
    desk.work(DEADLINE + HOUR)
    desk.decide("release 2", "publish preliminary", reason=f"Not {OTHER}")
    [results] = desk.work()
    assert OTHER not in results.text
