"""Count orders exactly, and write counts of any size."""

import math
from collections.abc import Iterable

import numpy as np

from pqseriation._types import Array

MAX_BITS_FOR_STR = 2_000  # under 640 digits, the lowest limit that `str` can be given
SCIENTIFIC_FROM = 10**12


def pair_products(factors: list[int]) -> list[int]:
    """Multiply the factors two by two. If their number is odd, the last is kept as it is."""
    return [math.prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]


def product(factors: Iterable[int]) -> int:
    """Multiply by a balanced product tree, which is much faster for huge integers."""
    level = list(factors)
    while len(level) > 2:
        level = pair_products(level)
    return math.prod(level)


def count_orders(degree: Array, is_q: Array) -> int:
    """Multiply 2 for each Q-node and k! for each P-node of k children."""
    repeats = np.bincount(np.where(is_q, 2, degree), minlength=3)
    wide = np.flatnonzero(repeats[3:]) + 3
    pairs = zip(wide.tolist(), repeats[wide].tolist(), strict=True)
    return product(math.factorial(k) ** times for k, times in pairs) << int(repeats[2])


def count_up_to(degree: Array, is_q: Array, limit: int) -> int:
    """Return the count or `limit`, whichever is less, without working out a vast count."""
    least_bits = int((np.where(is_q, 2, degree) - 1).sum())
    return limit if least_bits >= limit.bit_length() else min(limit, count_orders(degree, is_q))


def all_digits(number: int) -> str:
    """Write every decimal digit of an integer, past the limit at which `str` refuses.

    >>> len(all_digits(10**5000))
    5001
    """
    if number.bit_length() <= MAX_BITS_FOR_STR:
        return str(number)
    import decimal

    width = MAX_BITS_FOR_STR // 8
    data = abs(number).to_bytes((number.bit_length() + 7) // 8, "little")
    with decimal.localcontext(decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)):
        chunks = (data[i : i + width] for i in range(0, len(data), width))
        parts = [decimal.Decimal(int.from_bytes(chunk, "little")) for chunk in chunks]
        scale = decimal.Decimal(256**width)
        while len(parts) > 1:
            pairs = range(0, len(parts) - 1, 2)
            parts = [parts[i] + parts[i + 1] * scale for i in pairs] + parts[2 * len(pairs) :]
            if len(parts) > 1:
                scale *= scale
        return f"-{parts[0]}" if number < 0 else str(parts[0])


def short_number(number: int) -> str:
    """Write an integer for people: in full up to twelve digits, and rounded beyond that.

    >>> short_number(138240), short_number(math.factorial(2000))
    ('138,240', '3.3e5735')
    """
    if abs(number) < SCIENTIFIC_FROM:
        return f"{number:,}"
    exponent, fraction = divmod(math.log10(abs(number)), 1)
    mantissa = round(10**fraction, 1)
    if mantissa == 10:
        mantissa, exponent = 1.0, exponent + 1
    sign = "-" if number < 0 else ""
    return f"{sign}{mantissa:.1f}e{exponent:.0f}"


def orders_text(count: int) -> str:
    """Return "1 order" or "138,240 orders"."""
    return "1 order" if count == 1 else f"{short_number(count)} orders"
