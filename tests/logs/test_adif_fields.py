"""The rules say which fields of an ADIF record are the exchange."""

import pytest

from robot.logs.model import MISSING, Mark
from tests.logs.samples import checked


def read(rules, fields, call="K1AA", own="DL1XX"):
    usual = f"STATION_CALLSIGN={own} CALL={call} QSO_DATE=20240101 TIME_ON=1200 BAND=20M MODE=CW"
    pairs = (pair.split("=") for pair in f"{usual} RST_SENT=599 RST_RCVD=599 {fields}".split())
    return checked("".join(f"<{name}:{len(value)}>{value} " for name, value in pairs) + "<EOR>", rules).log


@pytest.mark.parametrize(
    ("rules", "fields", "sent", "rcvd"),
    [
        ("cq-wpx-cw", "STX=1 SRX=7 STATE=MA CNTY=MA,Essex CQZ=5 GRIDSQUARE=FN42", "599 1", "599 7"),
        ("cq-wpx-cw", "STX=1 SRX=7 STX_STRING=599 SRX_STRING=TU", "599 1", "599 7"),
        ("cq-ww-cw", "STX=1 MY_CQ_ZONE=14 CQZ=5 ITUZ=8 STATE=MA", "599 14", "599 5"),
        ("cq-ww-cw", "STX_STRING=14 SRX_STRING=4 CQZ=5", "599 14", "599 4"),
        ("cq-ww-cw", "STX=14 SRX=5", "599 14", "599 5"),
        ("iaru-hf", "MY_CQ_ZONE=14 MY_ITU_ZONE=28 CQZ=5 ITUZ=8 STATE=MA", "599 28", "599 8"),
        ("iaru-hf", "STX=1 STX_STRING=DARC SRX_STRING=ARRL ITUZ=8", "599 DARC", "599 ARRL"),
        ("arrl-dx-cw", "STX=1 TX_PWR=100 STATE=MA CQZ=5", "599 100", "599 MA"),
        ("naqp-cw", "MY_NAME=Hans NAME=Bob SRX_STRING=MA STATE=MA", "HANS", "BOB MA"),
        ("ww-digi", "MY_GRIDSQUARE=JO31AB GRIDSQUARE=FN31AA SRX_STRING=FN42", "JO31", "FN42"),
        (
            "iaru-r1-145",
            "STX=1 SRX=7 MY_GRIDSQUARE=JO31AB12 GRIDSQUARE=FN31AA",
            "599 1 JO31AB",
            "599 7 FN31AA",
        ),
    ],
)
def test_the_exchange(rules, fields, sent, rcvd):
    [qso] = read(rules, fields).qsos
    assert [" ".join(filter(None, side)) for side in (qso.sent, qso.rcvd)] == [sent, rcvd]


def test_a_record_without_what_was_sent_is_a_fragment():
    [fragment] = read("cq-ww-cw", "STX=1 CQZ=5").fragments
    assert (fragment.sent, fragment.rcvd) == (("599", MISSING), ("599", "5"))


def test_an_unclaimed_qso_is_excluded():
    [qso] = read("cq-wpx-cw", "STX=1 SRX=7 APP_N1MM_CLAIMEDQSO=0").qsos
    assert qso.mark == Mark.EXCLUDED
