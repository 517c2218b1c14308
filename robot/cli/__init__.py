"""The `logrobot` command."""

import io
import os
import sys
from importlib import import_module

from robot.cli.arguments import make_parser
from robot.cli.parsing import parse
from robot.errors import ServiceError, UsageError
from robot.reports.i18n.voice import Voice


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe may have no Cyrillic
    sys.exit(run_command(sys.argv[1:]))


def run_command(words: list[str]) -> int:
    arguments, language = parse(words, make_parser)
    module, function = arguments.pop("command").split(".")
    command = getattr(import_module(f"robot.cli.{module}"), function)
    try:
        return command(**arguments) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (UsageError, ServiceError, OSError) as failure:
        disk = isinstance(failure, OSError) and failure.filename and f"{failure.filename}: {failure.strerror}"
        print(f"logrobot: {Voice(language)(disk or failure)}", file=sys.stderr)
        return 2 if isinstance(failure, UsageError) else 3
