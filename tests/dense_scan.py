"""All the waves of a gas, from thousands of orbits shot forwards by plain Runge–Kutta steps.

It shares nothing with the solver: no sweeps, no formula reader and no adaptive search. Its state is
(u, ln qζ, ẑ/ζ). It needs D ≥ 0.1, and a φ with no feature narrower than 0.003. The flux
is u^m/m, and u₊ is 0.
"""

import math

import numba
import numpy as np

TOP = 3.0
U = np.linspace(0, TOP, 300_001)
_compiled = numba.njit(cache=True, error_model="numpy")


def seeded_gas(seed, top=1.0):
    """Return the fields of a gas whose φ has steep rises, falls or humps below u = `top`."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")

    def step(sign):
        place = round(rng.uniform(0.05, top), 3)
        return f"{between(3, 300)}*(1{sign}tanh((u-{place})/{between(0.003, 0.1)}))"

    def hump():
        place = round(rng.uniform(0.05, top), 3)
        return f"{between(2, 300)}*exp(-((u-{place})/{between(0.005, 0.15)})**2)"

    shapes = [step("+")], [step("+"), hump()], [hump()], [step("-")], [step("+"), step("+")]
    D, n = between(0.1, 300), between(0.02, 0.6)
    k = float(f"{D * n * n + n:.4g}") if rng.random() < 0.5 else between(0.02, 3)
    phi = "+".join(["1", *shapes[seed % len(shapes)]])
    return dict(q=round(rng.uniform(0.02, 0.49), 4), k=k, D=D, u_ig=between(0.005, 0.2), phi=phi)


def _rates(p):
    return p.k * eval(p.phi, {"exp": np.exp, "tanh": np.tanh, "u": U})


def _gas(p, q):
    power = int(p.flux[2]) if p.flux else 2
    return q, p.D, p.u_ig, power, p.model == "larrouturou"


@_compiled
def _step(y, gas, rates):
    q, D, u_ig, power, preheats = gas
    u, log_heat, r = y
    du = dh = dr = sum_u = sum_h = sum_r = dx = 0.0
    for share, weight in (0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0):
        u1, h1, r1 = u + share * dx * du, log_heat + share * dx * dh, r + share * dx * dr
        at = min(max(u1, 0.0), TOP - 1e-9) * 1e5
        K = rates[int(at)] + (at - int(at)) * (rates[int(at) + 1] - rates[int(at)])
        du = u1**power / power - u1 + q - math.exp(h1) * (r1 if preheats else 1)
        dh, dr = K * r1, (1 - r1) / D - K * r1 * r1
        if share == 0:
            longest = min(2e-3, 1e-6 + abs(u - u_ig) / 2)  # in u, so that the last step is short
            dx = 1 / (5 + 2 * (power - 2) + 4 / D + 8 * dh + abs(du) / longest)
        sum_u, sum_h, sum_r = sum_u + weight * du, sum_h + weight * dh, sum_r + weight * dr
    return u + dx * sum_u / 6, log_heat + dx * sum_h / 6, r + dx * sum_r / 6


@_compiled
def _shoot(y, gas, rates, end):
    """Return ln qζ where u falls to `end`, or inf if it rises out of range."""
    while y[0] < TOP:
        last, y = y, _step(y, gas, rates)
        if y[0] < end:
            return last[1] + (y[1] - last[1]) * (last[0] - end) / (last[0] - y[0])
    return math.inf


@_compiled
def _falls(u, y, gas, rates):
    return _shoot((u, y[1], y[2]), gas, rates, 1.0) < math.inf


@_compiled
def _onto_separatrix(y, gas, rates):
    """Move u, by up to 10⁻³, to where orbits change from falling to rising."""
    sign, step = 1 if _falls(y[0], y, gas, rates) else -1, 1e-14
    while step < 1e-3 and _falls(y[0] + sign * step, y, gas, rates) == (sign > 0):
        step *= 10
    low, high = min(y[0], y[0] + sign * step), max(y[0], y[0] + sign * step)
    while high - low > 2e-15:
        u = (low + high) / 2
        low, high = (u, high) if _falls(u, y, gas, rates) else (low, u)
    return low, y[1], y[2]


@_compiled
def _shoot_under_separatrix(y, gas, rates, spacing):
    """Follow the orbit between those that fall and those that rise, and shoot just under it."""
    heats, checked, shot = [0.0][:0], y, -math.inf
    while y[1] < 0 and y[0] < 2.5:
        if y[1] >= checked[1]:  # put it back on that orbit, from which errors grow
            y, steps = _onto_separatrix(y, gas, rates), 0
            checked = (0.0, math.inf, 0.0)
        if y[1] > shot + spacing:
            shot = y[1]
            heats.append(_shoot((y[0] - 1e-6, y[1], y[2]), gas, rates, gas[2]))
        y, steps = _step(y, gas, rates), steps + 1
        if steps > 40:
            checked = y
    return np.array(heats)


def _burned(p, rates, u):
    """Return the rate at which ẑ grows out of a burned state, and ẑ/ζ there."""
    n = (math.sqrt(1 + 4 * p.D * np.interp(u, U, rates)) - 1) / (2 * p.D)
    return n, 1 / (1 + p.D * n)


def strong_mismatches(p, spacing=0.1):
    """Return ln ζ at ignition along the orbits from the strong state, longest bench first."""
    rates = _rates(p)
    n, r = _burned(p, rates, p.u_minus)
    fastest = _burned(p, rates, U[rates.argmax()])[0]
    gas = _gas(p, p.q)
    start = p.u_minus, -40 - (14 * n + 8 * fastest) / (1 - p.u_weak ** (gas[3] - 1)), r
    return _shoot_under_separatrix(start, gas, rates, spacing) - math.log(p.q)


def weak_mismatches(p, count=400):
    """Return heat releases, and ln ζ at ignition on the orbit from the weak state of each."""
    rates, heats, mismatches = _rates(p), [], []
    for u in np.linspace(p.u_ig, 1, count + 2)[1:-1]:
        (*_, power, preheats), (n, r) = _gas(p, 0), _burned(p, rates, u)
        start = u - 1e-7, math.log(1e-7 * (1 - u ** (power - 1) + n) / r**preheats), r
        heats.append(u - u**power / power)
        mismatches.append(_shoot(start, _gas(p, heats[-1]), rates, p.u_ig) - math.log(heats[-1]))
    return np.array(heats), np.array(mismatches)


def changes_of_sign(mismatches):
    return np.flatnonzero(np.diff(mismatches < 0))
