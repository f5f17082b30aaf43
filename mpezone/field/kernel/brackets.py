"""Brackets, and arithmetic that keeps them true.

A bracket is two parallel planes between which a quantity lies throughout a box:

    low + slopes · Δ  ≤  quantity  ≤  high + slopes · Δ

where Δ runs from the box's centre. Brackets add up with their slopes, so where one antenna's field rises as another's
falls, nothing is lost. A level bracket has no slopes. Each function here takes true brackets and returns a true one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import float32 as f32

from mpezone.compiling import inlined
from mpezone.field.kernel.lookup import RUN, TINY, half_extent, rows


class Bracket(NamedTuple):
    """The two planes' values at the box's centre, and their slopes [per metre]."""

    low: Any
    high: Any
    east: Any
    north: Any
    up: Any


BRACKETS = rows(*Bracket._fields)  # one for each probe of a run


@inlined
def level_bracket(low: Any, high: Any) -> Bracket:
    """Return the bracket of a quantity that is known only to lie between two values."""
    return Bracket(f32(low), f32(high), f32(0), f32(0), f32(0))


@inlined
def read(brackets: Any, i: int) -> Bracket:
    """Return a probe's bracket from scratch rows."""
    return Bracket(brackets.low[i], brackets.high[i], brackets.east[i], brackets.north[i], brackets.up[i])


@inlined
def write(brackets: Any, i: int, one: Bracket) -> None:
    """Put a probe's bracket in scratch rows."""
    brackets.low[i], brackets.high[i] = one.low, one.high
    brackets.east[i], brackets.north[i], brackets.up[i] = one.east, one.north, one.up


@inlined
def clear(brackets: Any, count: int) -> None:
    """Set the first ``count`` brackets in scratch rows to zero."""
    for i in range(min(count, RUN)):
        write(brackets, i, level_bracket(0, 0))


@inlined
def add_rows(whole: Any, more: Any, count: int) -> None:
    """Add the first ``count`` brackets of ``more`` to those of ``whole``."""
    for i in range(min(count, RUN)):
        write(whole, i, plus(read(whole, i), read(more, i)))


@inlined
def either(condition: bool, first: Bracket, second: Bracket) -> Bracket:
    """Return ``first if condition else second``, number by number, which the compiler can vectorise."""
    return Bracket(
        first.low if condition else second.low,
        first.high if condition else second.high,
        first.east if condition else second.east,
        first.north if condition else second.north,
        first.up if condition else second.up,
    )


@inlined
def slopes(one: Bracket) -> Any:
    """Return a bracket's slopes as a vector."""
    return one.east, one.north, one.up


@inlined
def extremes(one: Bracket, half_sizes: Any) -> Any:
    """Return the least and the most that a quantity which is never negative can be in the box."""
    swing = half_extent(half_sizes, slopes(one))
    return max(one.low - swing, f32(0)), max(one.high + swing, f32(0))


@inlined
def plus(first: Bracket, second: Bracket) -> Bracket:
    """Bracket the sum of two quantities."""
    return Bracket(
        first.low + second.low,
        first.high + second.high,
        first.east + second.east,
        first.north + second.north,
        first.up + second.up,
    )


@inlined
def scaled(one: Bracket, factor: Any) -> Bracket:
    """Bracket a quantity times a factor that is not negative."""
    return Bracket(one.low * factor, one.high * factor, one.east * factor, one.north * factor, one.up * factor)


@inlined
def shifted(one: Bracket, to_low: Any, to_high: Any) -> Bracket:
    """Bracket a quantity plus another that lies between two values."""
    return Bracket(one.low + to_low, one.high + to_high, one.east, one.north, one.up)


@inlined
def greater_of(first: Bracket, second: Bracket, half_sizes: Any) -> Bracket:
    """Bracket the greater of two quantities, with the slopes of the one whose upper plane is higher at the centre.

    That one's lower plane still holds. Its upper plane is raised until it covers the other's in every corner.
    """
    difference = first.east - second.east, first.north - second.north, first.up - second.up
    apart = half_extent(half_sizes, difference)
    kept = either(first.high > second.high, first, second)
    high = max(kept.high, min(first.high, second.high) + apart)
    return Bracket(kept.low, high, kept.east, kept.north, kept.up)


@inlined
def product(first: Bracket, second: Bracket, half_sizes: Any) -> Bracket:
    """Bracket the product of two quantities x and y that are never negative.

    With x₀ and y₀ the middles of their ranges, xy = y₀x + x₀y − x₀y₀ + (x − x₀)(y − y₀). The last part is no larger
    than the product of the half ranges.
    """
    (x_least, x_most), (y_least, y_most) = extremes(first, half_sizes), extremes(second, half_sizes)
    x_middle, y_middle = (x_least + x_most) / f32(2), (y_least + y_most) / f32(2)
    rest = (x_most - x_middle) * (y_most - y_middle)
    linear = plus(scaled(first, y_middle), scaled(second, x_middle))
    return shifted(linear, -x_middle * y_middle - rest, -x_middle * y_middle + rest)


@inlined
def root(one: Bracket, half_sizes: Any) -> Bracket:
    """Bracket the square root of a quantity that is never negative.

    Between a² and b² the root lies above its chord, (x + ab) / (a + b), and below the tangent parallel to that,
    x / (a + b) + (a + b) / 4. Where those two lie far apart, the level bracket from a to b serves better.
    """
    least, most = extremes(one, half_sizes)
    a, b = np.sqrt(least), np.sqrt(most)
    slope = f32(1) / max(a + b, TINY)
    sloping = shifted(scaled(one, slope), a * b * slope, (a + b) / f32(4))
    return either(f32(2) * (sloping.high - sloping.low) < b - a, sloping, level_bracket(a, b))
