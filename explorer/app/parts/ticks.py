"""Where an axis has ticks, and what they read. The browser leaves out those that do not fit."""

import math

import numpy as np

Ticks = dict[float, str]
_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def power_of_ten(exponent: int) -> str:
    return {0: "1", 1: "10"}.get(exponent) or "10" + str(exponent).translate(_SUPERSCRIPT)


def number(value: float, digits: int = 6) -> str:
    """Write a number with a true minus sign, and a true exponent where it needs one."""
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if exponent:
        mantissa = {"1": "", "-1": "-"}.get(mantissa, f"{mantissa}·") + power_of_ten(int(exponent))
    return mantissa.replace("-", "−")


def multiple_of(symbol: str, factor: float) -> str:
    """Write a symbol times a round number, or over one."""
    if factor < 1:
        return f"{symbol}/{number(1 / factor)}"
    return f"{number(factor)}{symbol}" if factor > 1 else symbol


def round_ticks(low: float, high: float) -> Ticks:
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(m * power for m in (1, 2, 5, 10) if (high - low) / (m * power) <= 5.5)
    digits = max(5, 2 + math.ceil(math.log10(max(abs(low), abs(high)) / step)))
    steps = range(math.ceil(low / step), math.floor(high / step) + 1)
    return {n * step: number(n * step, digits) for n in steps}


def decades(low: float, high: float, most: int = 5) -> Ticks:
    """Return ticks for an axis that shows a logarithm to base 10."""
    stride = max(math.ceil((high - low) / most), 1)
    first = math.ceil(low / stride) * stride
    return {n: power_of_ten(n) for n in range(first, math.floor(high) + 1, stride)}


def as_javascript(value: float) -> str:
    """bqplot looks a tick's label up under the number as JavaScript prints it."""
    if value and not 1e-6 <= abs(value) < 1e21:
        return np.format_float_scientific(float(value), trim="-", exp_digits=1)
    return np.format_float_positional(value + 0.0, trim="-")
