"""The `logrobot` command. Only the module of the command that runs is imported, to start quickly."""

import gc
import io
import os
import sys
from importlib import import_module

from robot.cli.arguments import make_parser
from robot.errors import ServiceError, UsageError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe may have no Cyrillic
    status = run_command(sys.argv[1:])
    if sys.argv[1:2] == ["score"]:
        # It has flushed its output, and freeing every QSO one by one would add a tenth to its time.
        os._exit(status)
    sys.exit(status)


def run_command(words: list[str]) -> int:
    words = words or ["--help"]
    arguments = vars(make_parser(words[0]).parse_args(words))
    module, function = arguments.pop("command").split(".")
    gc.disable()  # importing makes many objects and no garbage
    command = getattr(import_module(f"robot.cli.{module}"), function)
    gc.enable()
    try:
        return command(**arguments) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (UsageError, ServiceError, OSError) as failure:
        from robot.reports.wording import printable

        disk = isinstance(failure, OSError) and failure.filename and f"{failure.filename}: {failure.strerror}"
        print(f"logrobot: {printable(str(disk or failure))}", file=sys.stderr)
        return 2 if isinstance(failure, UsageError) else 3
