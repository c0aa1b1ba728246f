"""Chloride ingress by plain finite volumes: an independent answer for the closed forms."""

import numpy as np
from scipy.linalg import solve_banded


def surface_shares(times, build_up, efficiency, life, applications):
    """By small steps of the rate, as the manual words it."""
    fine = np.linspace(0, times[-1], 400_001)
    middles = (fine[1:] + fine[:-1]) / 2
    barrier = efficiency * (1 - middles % life / life) * (middles < applications * life)
    risen = np.r_[0, np.cumsum((1 - barrier) * np.diff(fine))]
    return np.minimum(np.interp(times, fine, risen) / build_up, 1) if build_up else 1 + 0 * times


def _operator(depths, radius):
    """The three bands of d²/dx², in a round column if there is a radius. The far end is sealed."""
    middles = (depths[1:] + depths[:-1]) / 2
    edges = np.r_[0, middles, depths[-1]]
    flow = (1 if radius is None else radius - middles) / np.diff(depths)
    volume = np.diff(edges) if radius is None else -np.diff((radius - edges) ** 2) / 2
    inward, outward = np.r_[flow, 0] / volume, np.r_[0, flow] / volume
    inward[0] = 0
    return outward, -inward - outward, inward


def shares_at(depth, spreads, surface, radius=None):
    """At a depth on a face or in a column, after each spread, by Crank-Nicolson."""
    far = radius or depth + 9 * np.sqrt(spreads[-1])
    beyond = depth + (far - depth) * np.linspace(0, 1, 301)[1:] ** 1.3
    depths = np.r_[np.linspace(0, depth, 201), beyond]
    below, centre, above = _operator(depths, radius)
    values, found = np.zeros(len(depths)), [0.0]
    for number, (step, outer) in enumerate(zip(np.diff(spreads), surface[1:], strict=True)):
        new = step if number < 4 else step / 2  # implicit at first, which damps a sudden start
        change = centre * values + below * np.roll(values, 1) + above * np.roll(values, -1)
        known = values + (step - new) * change
        known[0] = outer
        bands = np.array([-new * np.roll(above, 1), 1 - new * centre, -new * np.roll(below, -1)])
        values = solve_banded((1, 1), bands, known, check_finite=False)
        found.append(values[200])
    return np.array(found)


def corner_shares(depth, spreads, surface):
    """At a corner's bar, on a square mesh whose equations are stepped in their own modes."""
    far = depth + 9 * np.sqrt(spreads[-1])
    beyond = depth + (far - depth) * np.linspace(0, 1, 61)[1:] ** 1.3
    below, centre, above = _operator(np.r_[np.linspace(0, depth, 61), beyond], None)
    matrix = np.diag(centre[1:]) + np.diag(above[1:-1], 1) + np.diag(below[2:], -1)
    rates, modes = np.linalg.eig(matrix)
    weights = (modes[59] * np.linalg.solve(modes, np.ones(len(rates)))).real
    rates = np.add.outer(rates.real, rates.real)
    lag, found = np.full(rates.shape, -surface[0]), [0.0]  # behind the surface
    for step, rise, outer in zip(np.diff(spreads), np.diff(surface), surface[1:], strict=True):
        decay = np.expm1(rates * step)
        lag = lag * (1 + decay) - rise * decay / (rates * step)
        found.append(outer + weights @ lag @ weights)
    return np.array(found)
