"""Cabrillo, with its dialect ERMAK, and TXT. They shade into each other, so text/ reads them all."""

from robot.logs.contacts.cabrillo import text_rewritings
from robot.logs.formats import Format
from robot.logs.text import read_text_log

# People type these by hand, so no sign can be relied on: any text that no other format claims is tried.
# The reader then sets `Log.format` to whichever of the two it has found, or to none.
CABRILLO = Format(
    "cabrillo",
    recognises=lambda text: True,
    priority=-100,
    read=read_text_log,
    rewritings=text_rewritings,
    preference=40,
)
TXT = Format("txt", rewritings=text_rewritings, preference=20, time_comes_first=True)
