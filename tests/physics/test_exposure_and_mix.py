import numpy as np
import pytest
from helpers import single

from coverlife.physics import diffusivity, surface_chloride
from coverlife.physics.catalogue import built_in
from coverlife.physics.codes import en1992_nominal_cover


def test_single_values():
    assert surface_chloride.ou(200.0, 12.78, 0.45) == single(2.0860)
    assert surface_chloride.fib_road(2.0, 1.0) == single(0.17042)
    assert diffusivity.papadakis(0.45, 5.31) == single(27.224)


def test_mcgee_gives_the_table_of_alinaghimaddah():
    found = surface_chloride.mcgee(np.array([0, 20, 200, 500, 1000, 2000, 2841]))
    assert found == pytest.approx([2.95, 2.95, 2.42, 1.69, 1.15, 0.61, 0.03], abs=0.005)


def test_fib_road_reaches_zero_at_91_m():
    assert surface_chloride.fib_road(90.0, 0.0) > 0 == surface_chloride.fib_road(92.0, 0.0)


def test_life365():
    assert diffusivity.life365(0.4, 0.0) / 3.15576e13 == single(7.943e-12)
    assert diffusivity.life365(0.4, 5.0) / 3.15576e13 == single(3.481e-12)
    exponents = diffusivity.life365_exponent(np.array([0, 25, 50]), np.array([0, 0, 35]))
    assert exponents == pytest.approx([0.2, 0.4, 0.6])


@pytest.mark.parametrize(
    ("classes", "minimum"),
    [
        ("X0", 10),
        ("XC1", 15),
        ("XC2 XC3", 25),
        ("XC4", 30),
        ("XD1 XS1", 35),
        ("XD2 XS2", 40),
        ("XD3 XS3", 45),
    ],
)
def test_en1992(classes, minimum):
    for name in classes.split():
        covers = [en1992_nominal_cover(name, life) for life in (50, 100, 120)]
        assert covers == [minimum + 10, minimum + 20, None]


def test_every_model_is_described_and_reads_known_names():
    catalogue = built_in()
    for models in catalogue.models.values():
        for model in models.values():
            assert model.source and model.description
            assert set(model.arguments) <= {*catalogue.quantities, *catalogue.steps}
