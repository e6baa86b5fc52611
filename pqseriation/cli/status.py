"""The command's exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    """0 and 1 are verdicts, so no failure may end with either of them."""

    YES = 0
    NO = 1
    BAD_INPUT = 2
    FAULT = 70
    INTERRUPTED = 130
