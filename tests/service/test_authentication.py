"""A mail server that writes no Authentication-Results, and a sender who writes his own."""

import pytest

from robot.office import Office
from robot.service.doctor import examine
from tests.support.mails import CW_ADDRESS, log_mail

OWN_WORD = "mx.example.org; dmarc=pass header.from=example.org"


@pytest.mark.parametrize(("server", "proof"), [("", "pass"), ("none", ""), ("None", "")])
def test_the_header_can_be_turned_off(world, server, proof):
    world.mailboxes[0]["authserv_id"] = server
    world.run(log_mail(Authentication_Results=OWN_WORD))
    assert world.column("SELECT proof FROM submissions") == [proof]


@pytest.mark.parametrize(
    ("server", "stamp", "warned"),
    [
        ("", "", True),
        ("mx.example.org", "", True),
        ("mx.example.org", "Authentication-Results: other.example.org; spf=none\r\n", True),
        ("", "Authentication-Results: mx.example.org; spf=none\r\n", False),
        ("mx.example.org", "Authentication-Results: mx.example.org; spf=none\r\n", False),
        ("none", "", False),
    ],
)
def test_doctor_notices_that_a_senders_own_header_would_be_believed(world, server, stamp, warned):
    world.mailboxes[0]["authserv_id"] = server
    world.post.mailboxes[CW_ADDRESS] = lambda raw: world.deliver(stamp.encode() + raw)
    office = Office(world.config)
    *_, test = examine(office, world.clock(), "en", send_test=True)
    office.database.close()
    said = [line.key for line in test.lines]
    assert "doctor.test_arrived" in said
    assert ("doctor.test_forgeable" in said) is warned
