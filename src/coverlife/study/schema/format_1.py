"""The names that format 1 was released with. A user's file may have taken any other for itself."""

QUANTITIES = 59  # the first so many
LIMIT_STATES = frozenset({"initiation", "cracking", "collapse"})
MODELS = {
    "surface_chloride": "mcgee ou fib_road",
    "diffusivity": "papadakis life365",
    "ageing_exponent": "life365",
    "initiation_time": "fick fick_additive ageing_apparent ageing_integrated fib34",
    "corrosion_rate": "constant section_loss vu_stewart li_lawanwisut yalcyn_ergun "
    "ahmad_bhattacharjee breysse",
    "tensile_strength": "aci",
    "elastic_modulus": "aci",
    "critical_penetration": "rodriguez alonso webster el_maaddawy liu_weyers lu matsushima",
    "propagation_time": "to_penetration",
    "cracking_time": "two_stage",
    "flexural_capacity": "section li_deterioration",
}
FIGURES = frozenset(
    "optimum_cover optimum_cover_life pf beta service_life surface_chloride equal_loss risk "  # noqa: SIM905
    "life_cycle_cost convergence output_correlation scatter sobol corrosion_current tornado "
    "propagation_density cracking_density remaining_steel data_fit correlation".split()
)


def has_model(quantity: str, name: str) -> bool:
    return name in MODELS.get(quantity, "").split()
