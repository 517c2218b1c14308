"""What the rest of the robot needs to know of each format of log."""

from msgspec import Struct

from robot.logs.model import Log


class Format(Struct, frozen=True):
    name: str  # as `Log.format` has it
    preference: int = 0  # of one log that is sent in several formats, the highest is used
    sample_qso: str = ""  # shown beside a faulty QSO; with none, an example is made from the contest's rules
    sample_headers: dict[str, str] | None = None  # by a problem's code; None if Cabrillo's lines serve
    sample_for_any_error: bool = False  # it has no header, so `sample_qso` shows everything
    time_comes_first: bool = False  # a QSO is a row that begins with its time, and has no date or own call
    lines_may_be_private: bool = False  # a QSO's text can hold a name or an address, so it is never quoted
    mode_may_be_unstated: bool = False
    has_own_categories: bool = False  # each country names its classes in its own way


_FORMATS = (
    Format("cabrillo", preference=40),
    Format(
        "edi",
        preference=30,
        sample_qso="260118;0857;OK1XX;1;59;029;59;008;;JN69XQ;3;;;;",
        sample_headers={
            "no_callsign": "PCall=EW1XX",
            "bad_callsign": "PCall=EW1XX",
            "no_locator": "PWWLo=KO33SV",
            "no_edi_band": "PBand=144 MHz",
            "unknown_category": "PSect=SINGLE",
        },
        mode_may_be_unstated=True,
        has_own_categories=True,
    ),
    Format("txt", preference=20, time_comes_first=True),
    Format(
        "adif",
        preference=10,
        sample_qso="<STATION_CALLSIGN:5>EW1XX <CALL:5>EW2AA <QSO_DATE:8>20131006 <TIME_ON:4>0400 <BAND:3>80M "
        "<MODE:2>CW <STX_STRING:6>001 FR <SRX_STRING:6>003 CT <EOR>",
        sample_headers={},
        sample_for_any_error=True,
        lines_may_be_private=True,
    ),
)
_BY_NAME = {known.name: known for known in _FORMATS}
_NO_LOG = Format("")


def format_of(log: Log) -> Format:
    return _BY_NAME.get(log.format, _NO_LOG)
