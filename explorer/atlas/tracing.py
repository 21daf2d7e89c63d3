"""Continuation of Re λ = 0 across a plane, by predictor and corrector along the arc."""

import cmath
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.atlas.plane import Plane, inside
from explorer.atlas.zeros import Poll, Zero, zero_near
from explorer.core.analysis import analyze_polling
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile

# Lengths are shares of the box.
_LONGEST, _SHORTEST = 0.12, 5e-5  # steps; a curve ends where it needs a shorter one
_DIFFERENCE, _TIGHT_DIFFERENCE = 1e-4, 3e-6  # steps for derivatives; the second fits a corner
_ON_SIDE = 1e-8  # a node this near a side of the box has reached it
_TINY = 1e-300  # keeps a divisor from 0

# The length of a step along the curve.
_MOST_TURN = 0.4  # radians; a step that turns more may have jumped to another curve
_AIMED_TURN = 0.6 * _MOST_TURN  # so that the next step is seldom refused
_MOST_MOVE = 0.3  # of λ in a step, relative to |λ|, so that the prediction still finds the zero
_GROWTH, _SHRINKAGE = 1.8, 2.5  # at most, after a success; and after a failure
_MOST_STEPS = 2000

# The corrector, which moves across the curve.
_NOISE = 3e-6  # of Re λ, relative to |λ|
_HIGH_NOISE = 30  # times as much, where meshes settle badly, as beside an edge
_TOLERANCES = (1,) * 4 + (_HIGH_NOISE,) * 3  # in noises, one for each attempt
_MOST_CORRECTION = 0.3  # of the step; more may reach another curve

# A box is narrow where Re λ changes across it by a small share of |λ|: its steepness. The noise
# above would swamp the derivatives and be a large share of the box, so profiles are refined there.
_NARROW, _REFINEMENT = 0.1, 4
_FINE_NOISE, _FINE_ERROR = 1e-10, 1e-8  # of their Re λ: from one point to the next; and in all
_LEAST_CHANGE = 1e-9  # of Re λ: the step for a derivative is widened until it gives this
_WIDEST_DIFFERENCE = 0.05

# A curve closes if it has left its start, and that lies ahead within about a step.
_LEAST_LOOP, _CLOSING_STEPS, _CLOSING_ANGLE = 5, 1.3, 0.5  # nodes, steps, radians

# Growth rates that a count tells from 0, relative to |λ|.
_SURELY_UNSTABLE, _SURELY_STABLE = 1e-3, -2e-3
_BESIDE = 1e-3  # the farthest from a curve that its stable side is checked
_ANOTHER = 0.02  # an eigenvalue that differs by more, relative to |λ|, is not the one followed

# A climb is a guess, so it is kept short, and a gain in arg λ must stand clear of the noise.
_CLIMB_STEPS, _CLIMB_GROWTH, _LEAST_GAIN = 14, 1.3, 1e-4

# How far a chord may stray before it is halved. It is then halved once more, which leaves a
# quarter of this, or a half at a fold.
_STRAY, _STRAY_IN_LOGARITHM = 1e-3, 0.012
_MOST_HALVINGS = 8  # a corner never straightens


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

    @property
    def steepness(self) -> float:
        """How much Re λ changes across the box, relative to |λ|."""
        return abs(self.gradient) / self.zero.scale + _TINY

    @property
    def noise(self) -> float:
        """The Re λ that counts as 0. In a narrow box, it is as small a share as in any other."""
        share = min(self.steepness / _NARROW, 1)
        return max(share * _NOISE, _FINE_NOISE) * self.zero.scale

    @property
    def place_error(self) -> float:
        """How far the solver's error may move the curve."""
        return (_FINE_ERROR if self.steepness < _NARROW else _NOISE) / self.steepness

    def change(self, step: complex) -> complex:
        return self.by_x * step.real + self.by_y * step.imag


class Tracer:
    """Traces curves in one plane.

    Attributes:
        check_other_modes: whether each step checks that the wave beside the curve is stable. It
            costs a count, and is needed only where other eigenvalues may be unstable.
    """

    def __init__(self, plane: Plane, poll: Poll) -> None:
        self.plane, self.poll, self.check_other_modes = plane, poll, False

    def _zero(self, at: complex, guess: complex, near: Zero, steepness: float = 1) -> Zero:
        self.poll()
        if not inside(at):
            raise Lost("box")
        try:
            p = self.plane.parameters(at)
        except ValueError:
            raise Lost("edge") from None
        refinement = _REFINEMENT if steepness < _NARROW else 1
        try:
            profile = solve_profile(p, near.profile, refinement=refinement)
            return zero_near(p, profile, guess, self.poll)
        except (NoProfileError, UnresolvedError) as error:
            raise Lost("edge" if isinstance(error, NoProfileError) else "unresolved") from None

    def node(self, at: complex, zero: Zero, steepness: float = 1) -> Node:
        """Differentiate a zero, found for this steepness, on whichever side there is room."""
        wide = min(max(_LEAST_CHANGE / steepness, _DIFFERENCE), _WIDEST_DIFFERENCE)

        def slope(direction: complex) -> complex:
            for h in wide, -wide, _TIGHT_DIFFERENCE, -_TIGHT_DIFFERENCE:
                with suppress(Lost):
                    beside = self._zero(at + h * direction, zero.lam, zero, steepness)
                    return (beside.lam - zero.lam) / h
            raise Lost("unresolved")

        return Node(at, zero, slope(1), slope(1j))

    def _correct(self, near: Node, at: complex, lam: complex, way: complex, reach: float) -> Node:
        """Move from `at`, along `way`, to where Re λ = 0. The derivatives are left as near's."""
        slope, shift, steepness = near.change(way), 0.0, near.steepness
        zero = self._zero(at, lam, near.zero, steepness)
        for tolerance in _TOLERANCES:
            if abs(zero.lam.real) < tolerance * near.noise:
                return near._replace(at=at + shift * way, zero=zero)
            step = -zero.lam.real / (slope.real or _TINY)
            if abs(shift := shift + step) > reach:
                break
            last = zero
            zero = self._zero(at + shift * way, last.lam + slope * step, last, steepness)
            if abs(last.lam.real) > _HIGH_NOISE * near.noise:  # else the secant is noise
                slope = (zero.lam - last.lam) / step
        raise Lost("unresolved")

    def _step(self, node: Node, step: complex) -> Node:
        """Take one step, which stops at the side of the box."""
        at, way = node.at + step, 1j * node.tangent
        if not inside(at):
            ends = (node.at.real, step.real, 1j), (node.at.imag, step.imag, 1 + 0j)
            exits = [(((d > 0) - start) / d, along) for start, d, along in ends if d]
            share, way = min(exits, key=lambda exit: exit[0])
            if abs(share * step) < _ON_SIDE:
                raise Lost("box")
            at = _clipped(node.at + share * step)
        guess = node.zero.lam + node.change(at - node.at)
        found = self._correct(node, at, guess, way, _MOST_CORRECTION * abs(step))
        found = self.node(found.at, found.zero, node.steepness)
        if abs(cmath.phase(found.tangent / node.tangent)) > _MOST_TURN:
            raise Lost("unresolved")
        if self.check_other_modes:
            self._check_stable_side(found)
        return found

    def _check_stable_side(self, node: Node) -> None:
        offset = min(-_SURELY_STABLE * node.zero.scale / abs(node.gradient), _BESIDE)
        with suppress(ValueError):  # there are no such parameters
            p = self.plane.parameters(node.at - 1j * offset * node.tangent)
            analysis = analyze_polling(p, None, None, 1, self.poll)
            others = abs(analysis.eigenvalues - node.zero.lam) > _ANOTHER * node.zero.scale
            if others[analysis.eigenvalues.imag >= 0].any():
                raise Lost("corner")

    def _continue_from(self, start: Node, sign: int) -> tuple[list[Node], str]:
        """Return the nodes from `start` one way, and why they end."""
        nodes, length, failures = [start], _LONGEST / 4, ["unresolved"]
        while length > _SHORTEST and len(nodes) < _MOST_STEPS:
            node = nodes[-1]
            ahead = sign * node.tangent
            to_start = (start.at - node.at) / ahead
            aimed = abs(cmath.phase(to_start)) < _CLOSING_ANGLE
            near = aimed and abs(to_start) < _CLOSING_STEPS * length
            aligned = abs(start.tangent - node.tangent) < 2 * _MOST_TURN
            if len(nodes) >= _LEAST_LOOP and near and aligned:
                return [*nodes, start], "closed"
            length = min(length, _MOST_MOVE * node.zero.scale / (abs(node.change(ahead)) + _TINY))
            try:
                nodes.append(self._step(node, length * ahead))
            except Lost as lost:
                failures.append(lost.args[0])
                if lost.args[0] == "box" and not inside(node.at + _ON_SIDE * ahead):
                    return nodes, "box"
                length /= _SHRINKAGE
            else:
                turn = abs(cmath.phase(nodes[-1].tangent / node.tangent))
                length = min(length * min(_GROWTH, _AIMED_TURN / (turn + _TINY)), _LONGEST)
        # The solver may also fail right beside an edge, which is then still the cause.
        latest = reversed(failures[-3:])
        return nodes, next((why for why in latest if why != "unresolved"), "unresolved")

    def _start(self, zero: Zero) -> Node:
        """Return the node of a neutral zero, found again if the box is narrow."""
        node = self.node(at := _clipped(self.plane.place(zero.parameters)), zero)
        if node.steepness >= _NARROW:
            return node
        for _ in range(2):  # the first steepness may be mostly noise
            steepness = min(node.steepness, _NARROW / 2)
            node = self.node(at, self._zero(at, zero.lam, node.zero, steepness), steepness)
        # It may lie on a side of the box, so it moves towards the corner that is across the curve.
        across = -node.zero.lam.real * node.gradient
        way = complex(across.real > 0, across.imag > 0) - at
        return self._correct(node, at, node.zero.lam, way, 1)

    def trace(self, zero: Zero) -> tuple[list[Node], tuple[str, str]]:
        """Return the curve through a neutral zero, unstable side on its left, and why it ends."""
        start = self._start(zero)
        onward, last = self._continue_from(start, 1)
        back, first = ([start], last) if last == "closed" else self._continue_from(start, -1)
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
        if depth < _MOST_HALVINGS and abs(found.at - middle) > self._allowance(found, normal):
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
        return max(allowed, 2 * node.noise / abs(node.gradient))

    def climb(self, at: complex, zero: Zero) -> complex | None:
        """Go uphill from a stable zero, and return a point where it is unstable, if any."""
        length = _LONGEST / 3
        with suppress(Lost):
            node = self.node(at, zero)
            for _ in range(_CLIMB_STEPS):
                lam = node.zero.lam
                uphill = complex((node.by_x / lam).imag, (node.by_y / lam).imag)  # of −arg λ
                to = _clipped(node.at - length * np.exp(1j * np.angle(uphill)))
                try:
                    zero = self._zero(to, lam + node.change(to - node.at), node.zero)
                except Lost:
                    zero = node.zero
                if zero.lam.real > _SURELY_UNSTABLE * zero.scale:
                    return to
                if cmath.phase(zero.lam) < cmath.phase(lam) - _LEAST_GAIN:
                    node, length = self.node(to, zero), _CLIMB_GROWTH * length
                else:
                    length /= _SHRINKAGE
        return None


def _clipped(at: complex) -> complex:
    """Return the nearest point of the box. Within rounding of a side is on it."""
    return complex(*np.clip(np.round([at.real, at.imag], 13), 0, 1))
