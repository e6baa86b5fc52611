"""Parse the arguments, call the subcommand, and turn each failure into a message and a status."""

import sys
from importlib import import_module

from pqseriation._runtime.files import check_writable
from pqseriation._runtime.streams import STANDARD_OUTPUT, emit
from pqseriation.cli.arguments import COMMANDS, fitted_to, parse
from pqseriation.cli.endings import follow_ending
from pqseriation.cli.output import prepare_streams, remark, tell
from pqseriation.cli.status import Status
from pqseriation.errors import InputError, message_of


def run(argv: list[str]) -> int:
    """Run a subcommand, and return its exit status."""
    prepare_streams()
    status = _status_of(argv)
    remark("")  # flush what others have written
    return status


def _status_of(argv: list[str]) -> int:
    """Run the subcommand and return its exit status, after printing any error."""
    args = None
    try:
        try:
            args = parse(argv)
        except SystemExit as stop:  # argparse has printed the help or its complaint
            emit([""])
            return int(stop.code or 0)
        follow_ending(args)
        if args.output and args.output != STANDARD_OUTPUT:
            check_writable(args.output)
        module = import_module(f"pqseriation.cli.commands.{COMMANDS[args.command].module}")
        return int(getattr(module, args.command)(args))
    except (InputError, ImportError) as error:
        tell(fitted_to(args, message_of(error)), "error")
    except OSError as error:
        name = "" if error.filename is None else f"{error.filename}: "
        tell(f"{name}{error.strerror or error}", "error")
    except MemoryError:
        tell("there is not enough memory for this input", "error")
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except Exception:  # Python's own status would be 1, which a script would take for "no"
        sys.excepthook(*sys.exc_info())
        return Status.FAULT
    return Status.BAD_INPUT
