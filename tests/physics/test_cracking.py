import numpy as np
import pytest
from helpers import evaluate, single
from scipy.optimize import brentq

CELL = {
    "cover": 50,
    "bar_diameter": 16,
    "tensile_strength": 3.3,
    "elastic_modulus": 27000,
    "creep_coefficient": 2,
    "porous_zone": 0.0125,
    "stress_factor": 0.65,
}
MICRONS = {
    "rodriguez": 32.345,
    "alonso": 36.655,
    "webster": 62.5,
    "el_maaddawy": 15.770,
    "liu_weyers": 52.679,
    "lu": 64.122,
    "matsushima": 3.934,
}


def depth(model, **changes):
    return evaluate("critical_penetration", model, **CELL | changes)


@pytest.mark.parametrize("model", MICRONS)
def test_single_values(model):
    assert 1000 * depth(model) == single(MICRONS[model])


@pytest.mark.parametrize("model", MICRONS)
def test_edges(model):
    assert depth(model, cover=0) == 0
    assert 0 <= depth(model, tensile_strength=0, elastic_modulus=0) < np.inf


def test_rodriguez_is_not_negative():
    assert depth("rodriguez", tensile_strength=6) == 0


def test_aci():
    assert evaluate("tensile_strength", "aci", compressive_strength=25) == single(2.65)
    modulus = evaluate("elastic_modulus", "aci", compressive_strength=25, concrete_density=2400)
    assert modulus == single(25278.7)


def matsushima_as_printed(c, phi, ft, m):
    """The four displacements and two fits, solved as a linear system for each lost share."""
    er, es, nr, nu, k = 2.0e3 * 0.0980665, 2.1e6 * 0.0980665, 1 / 6, 0.18, (2 * c + phi) / phi

    def excess(s):
        phi1, phi2 = phi * np.sqrt(1 - s), phi * np.sqrt(1 + (m - 1) * s)
        k2 = (phi2 / phi1) ** 2
        q0, q1 = np.eye(2)
        uc = (1 + nu) * (1 - 2 * nu + k**2) * phi * q1 / (2 * 27000 * (k**2 - 1))
        ring = (1 + nr) / (2 * er * (k2 - 1))
        ur0 = ring * phi1 * ((1 - 2 * nr) * (q0 - q1 * k2) + (q0 - q1) * k2)
        ur1 = ring * phi2 * ((1 - 2 * nr) * (q0 - q1 * k2) + (q0 - q1))
        us = -(1 - 1 / 6) * phi1 * q0 / (2 * es)
        return (
            np.linalg.solve([ur0 - us, uc - ur1], [0, (phi2 - phi) / 2])[1] / (0.65 * (k - 1)) - ft
        )

    shares = np.geomspace(1e-6, 1 - 1e-9, 120)
    cracked = [excess(s) >= 0 for s in shares]
    if not any(cracked):
        return np.inf
    first = cracked.index(True)
    return phi / 2 * (1 - np.sqrt(1 - brentq(excess, shares[first - 1], shares[first], xtol=1e-15)))


def test_matsushima_against_its_equations_as_printed():
    rng = np.random.default_rng(0)
    c, phi, ft, m = rng.uniform([1, 6, 1, 1.8], [250, 40, 6, 5], (150, 4)).T
    found = depth("matsushima", cover=c, bar_diameter=phi, tensile_strength=ft, rust_expansion=m)
    expected = list(map(matsushima_as_printed, c, phi, ft, m))
    assert 0 < np.isinf(expected).sum() < 50
    assert found == pytest.approx(expected, rel=1e-6)
