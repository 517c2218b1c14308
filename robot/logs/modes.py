"""Modes that some contests keep apart, such as FM, or join, as all digital ones."""

import re

from msgspec.structs import replace

from robot.logs.callsigns import latin
from robot.logs.fields import MODES
from robot.logs.model import Log, Shape

# Each mode that can be kept apart, the usual one that it belongs to, and the words for it.
_FINER = {
    "FM": ("PH", "FM NFM FM-N FMN F3E ЧМ"),
    "AM": ("PH", "AM"),
    "PSK": ("DG", "PSK PSK31 PSK63 PSK125 BPSK31 BPSK63 BPSK125 PS PK PM"),
    "FT8": ("DG", "FT8"),
    "FT4": ("DG", "FT4"),
}
USUAL_MODE = {mode: usual for mode, (usual, _) in _FINER.items()}
_FINER_BY_WORD = {latin(word): mode for mode, (_, words) in _FINER.items() for word in words.split()}
_WORD = re.compile(r"[\w-]+")


def mode_in_contest(usual: str, words: list[str], shape: Shape) -> str:
    """`usual` is CW, PH, RY or DG, and `words` are those that the log has for it, the most exact first."""
    for word in words:
        if (finer := _FINER_BY_WORD.get(word)) in shape.modes_apart and USUAL_MODE[finer] == usual:
            return finer
    return "DG" if usual == "RY" and shape.digital_as_one else usual


def refine_modes(log: Log, lines: list[str], shape: Shape) -> None:
    """For a log of text, whose reader knows only the usual modes."""
    if not (shape.modes_apart or shape.digital_as_one):
        return

    def refined(usual: str, number: int) -> str:
        words = [word for word in _WORD.findall(latin(lines[number - 1])) if MODES.get(word) == usual]
        return mode_in_contest(usual, words[:1], shape)

    for qso in (*log.qsos, *log.fragments):
        qso.mode = refined(qso.mode, qso.line)
    log.statements = [
        (number, replace(said, mode=refined(said.mode, number))) for number, said in log.statements
    ]
    stated = next((said.mode for _, said in log.statements if said.mode), log.category.mode)
    log.category = replace(log.category, mode=stated)
