"""Continuation of Re λ = 0 across a plane, by predictor and corrector along the arc."""

import cmath
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.atlas.plane import Plane, inside
from explorer.atlas.zeros import Poll, Zero, zero_near
from explorer.core.analysis import Verdict, analyze_polling
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile

# Lengths are shares of the box.
_LONGEST, _SHORTEST, _NUDGE = 0.12, 5e-5, 1e-4
_MOST_TURN = 0.4  # radians in a step
_MOST_STEPS = 2000
_NOISE = 3e-6  # of Re λ, relative to |λ|
# How far a chord may stray before it is halved. It is then halved once more, which leaves a
# quarter of this, or a half at a fold.
_STRAY, _STRAY_IN_LOGARITHM = 1e-3, 0.012


class Lost(UnresolvedError):
    """A step failed. Its first argument is what `NeutralCurve.ends` would say."""


class Node(NamedTuple):
    """A zero at a point of the plane, with its derivatives along x and y."""

    at: complex
    zero: Zero
    by_x: complex
    by_y: complex

    @property
    def gradient(self) -> complex:
        """Of Re λ. It points into the unstable side."""
        return complex(self.by_x.real, self.by_y.real)

    @property
    def tangent(self) -> complex:
        """The direction that has the unstable side on its left."""
        return -1j * cmath.exp(1j * cmath.phase(self.gradient))

    def change(self, step: complex) -> complex:
        return self.by_x * step.real + self.by_y * step.imag


class Tracer:
    """Traces curves in one plane.

    Attributes:
        rivals: whether other eigenvalues may be unstable. Each step then checks that the wave
            beside the curve is stable, which costs a count.
    """

    def __init__(self, plane: Plane, poll: Poll) -> None:
        self.plane, self.poll, self.rivals = plane, poll, False

    def _zero(self, at: complex, guess: complex, near: Zero) -> Zero:
        self.poll()
        if not inside(at):
            raise Lost("box")
        try:
            p = self.plane.parameters(at)
        except ValueError:
            raise Lost("edge") from None
        try:
            return zero_near(p, solve_profile(p, near.profile), guess, self.poll)
        except (NoProfileError, UnresolvedError) as error:
            raise Lost("edge" if isinstance(error, NoProfileError) else "unresolved") from None

    def node(self, at: complex, zero: Zero) -> Node:
        """Differentiate a zero, on whichever side there is room."""

        def slope(direction: complex) -> complex:
            for nudge in _NUDGE, -_NUDGE, _NUDGE / 30, -_NUDGE / 30:
                with suppress(Lost):
                    return (
                        self._zero(at + nudge * direction, zero.lam, zero).lam - zero.lam
                    ) / nudge
            raise Lost("unresolved")

        return Node(at, zero, slope(1), slope(1j))

    def _correct(self, near: Node, at: complex, lam: complex, way: complex, reach: float) -> Node:
        """Move from `at`, along `way`, to where Re λ = 0. The derivatives are left as near's."""
        slope, shift = near.change(way), 0.0
        zero = self._zero(at, lam, near.zero)
        for attempt in range(7):
            if abs(zero.lam.real) < _NOISE * zero.scale * (1 if attempt < 4 else 30):
                return near._replace(at=at + shift * way, zero=zero)
            step = -zero.lam.real / (slope.real or 1e-300)
            if abs(shift := shift + step) > reach:
                break
            last, zero = zero, self._zero(at + shift * way, zero.lam + slope * step, zero)
            if abs(last.lam.real) > 30 * _NOISE * zero.scale:
                slope = (zero.lam - last.lam) / step
        raise Lost("unresolved")

    def _step(self, node: Node, step: complex) -> Node:
        """Take one step, which stops at the side of the box."""
        at, way = node.at + step, 1j * node.tangent
        if not inside(at):
            ends = (node.at.real, step.real, 1j), (node.at.imag, step.imag, 1 + 0j)
            exits = [(((d > 0) - start) / d, along) for start, d, along in ends if d]
            share, way = min(exits, key=lambda exit: exit[0])
            if abs(share * step) < 1e-9:
                raise Lost("box")
            at = _clipped(node.at + share * step)
        guess = node.zero.lam + node.change(at - node.at)
        found = self._correct(node, at, guess, way, 0.3 * abs(step))
        found = self.node(found.at, found.zero)
        if abs(cmath.phase(found.tangent / node.tangent)) > _MOST_TURN:
            raise Lost("unresolved")
        if self.rivals:
            self._check_stable_side(found)
        return found

    def _check_stable_side(self, node: Node) -> None:
        offset = min(2e-3 * node.zero.scale / abs(node.gradient), 1e-3)
        with suppress(ValueError):  # there are no such parameters
            p = self.plane.parameters(node.at - 1j * offset * node.tangent)
            analysis = analyze_polling(p, None, None, 1, self.poll)
            others = abs(analysis.eigenvalues - node.zero.lam) > 0.02 * node.zero.scale
            if (
                analysis.verdict == Verdict.UNSTABLE
                and others[analysis.eigenvalues.imag >= 0].any()
            ):
                raise Lost("corner")

    def _march(self, start: Node, sign: int) -> tuple[list[Node], str]:
        """Return the nodes from `start` one way, and why they end."""
        nodes, length, failures = [start], _LONGEST / 4, ["unresolved"]
        while length > _SHORTEST and len(nodes) < _MOST_STEPS:
            node = nodes[-1]
            ahead = sign * node.tangent
            home = (start.at - node.at) / ahead
            near = len(nodes) > 4 and abs(home) < 1.3 * length and abs(cmath.phase(home)) < 0.5
            if near and abs(start.tangent - node.tangent) < 2 * _MOST_TURN:
                return [*nodes, start], "closed"
            length = min(length, 0.3 * node.zero.scale / (abs(node.change(ahead)) + 1e-300))
            try:
                nodes.append(self._step(node, length * ahead))
            except Lost as lost:
                failures.append(lost.args[0])
                if lost.args[0] == "box" and not inside(node.at + 1e-8 * ahead):
                    return nodes, "box"
                length /= 2.5
            else:
                turn = abs(cmath.phase(nodes[-1].tangent / node.tangent))
                length = min(length * min(1.8, 0.6 * _MOST_TURN / (turn + 1e-9)), _LONGEST)
        # The solver may also fail right beside an edge, which is then still the cause.
        return nodes, next((why for why in failures[:-4:-1] if why != "unresolved"), "unresolved")

    def trace(self, zero: Zero) -> tuple[list[Node], tuple[str, str]]:
        """Return the curve through a neutral zero, unstable side on its left, and why it ends."""
        start = self.node(_clipped(self.plane.place(zero.parameters)), zero)
        onward, last = self._march(start, 1)
        back, first = ([start], last) if last == "closed" else self._march(start, -1)
        nodes = back[:0:-1] + onward
        return [nodes[0], *(n for a, b in pairwise(nodes) for n in self._fill(a, b))], (first, last)

    def _fill(self, a: Node, b: Node, depth: int = 0) -> Iterator[Node]:
        """Yield nodes after `a` up to `b`, so close that chords keep to the curve."""
        chord = b.at - a.at
        normal, middle = 1j * cmath.exp(1j * cmath.phase(chord)), (a.at + b.at) / 2
        mean = Node(middle, a.zero, (a.by_x + b.by_x) / 2, (a.by_y + b.by_y) / 2)
        try:
            found = self._correct(mean, middle, (a.zero.lam + b.zero.lam) / 2, normal, abs(chord))
        except Lost:
            yield b
            return
        if depth < 8 and abs(found.at - middle) > self._allowance(found, normal):
            yield from self._fill(a, found, depth + 1)
            yield from self._fill(found, b, depth + 1)
        else:
            yield from (found, b)

    def _allowance(self, node: Node, normal: complex) -> float:
        """Return how far a chord may stray along its normal. In ln k, that is measured along k."""
        allowed = _STRAY
        for axis, share in (self.plane.x, normal.real), (self.plane.y, normal.imag):
            if axis.logarithmic:
                slant = abs(share) if axis.name == "k" else 1
                allowed = min(allowed, _STRAY_IN_LOGARITHM * slant / axis.span)
        return max(allowed, 2 * _NOISE * node.zero.scale / abs(node.gradient))

    def climb(self, at: complex, zero: Zero) -> complex | None:
        """Go uphill from a stable zero, and return a point where it is unstable, if any."""
        length = _LONGEST / 3
        with suppress(Lost):
            node = self.node(at, zero)
            for _ in range(14):
                lam = node.zero.lam
                uphill = complex((node.by_x / lam).imag, (node.by_y / lam).imag)  # of −arg λ
                to = _clipped(node.at - length * np.exp(1j * np.angle(uphill)))
                try:
                    zero = self._zero(to, lam + node.change(to - node.at), node.zero)
                except Lost:
                    zero = node.zero
                if zero.lam.real > 1e-3 * zero.scale:
                    return to
                if cmath.phase(zero.lam) < cmath.phase(lam) - 1e-4:
                    node, length = self.node(to, zero), 1.3 * length
                else:
                    length /= 2.5
        return None


def _clipped(at: complex) -> complex:
    """Return the nearest point of the box. Within rounding of a side is on it."""
    return complex(*np.clip(np.round([at.real, at.imag], 13), 0, 1))
