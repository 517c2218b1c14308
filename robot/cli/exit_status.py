"""The statuses with which a command ends."""

from enum import IntEnum


class ExitStatus(IntEnum):
    OK = 0
    FAULT_FOUND = 1  # in a log or a folder of them; the command itself has worked
    WRONG_USAGE = 2  # also a wrong config or rules file
    SERVICE_FAILED = 3  # a server or the disk
    INTERRUPTED = 130
