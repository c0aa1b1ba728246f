"""The concretes, treatments and prices that the tests of decisions share."""

PLAIN = {
    "cover": "50 mm",
    "diffusivity": "30 mm2/yr",
    "surface_chloride": "5 kg/m3",
    "critical_chloride": "1.2 kg/m3",
}
AGEING = PLAIN | {
    "initiation_time": "{model: ageing_apparent}",
    "diffusivity": "150 mm2/yr",
    "ageing_exponent": 0.3,
    "initial_chloride": "0.1 kg/m3",
}
CARBONATING = {
    "initiation_time": "{model: carbonation_root_time}",
    "carbonation_rate": "4 mm/yr^0.5",
    "cover": "25 mm",
}
COAT = {"coating_cover": "100 mm", "coating_life": "20 yr"}
LAYER = {"replaced_depth": "25 mm", "layer_diffusivity": "6 mm2/yr"}
TODAY = "year_built: 1996\npresent_year: 2026\n"
DECIDED = "assumed: {treatment: the owner must act}\n"  # so that doing nothing is not added
NEW_COVER = "replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 90"
OPTIONS = f"""grid:
  option:
    cases:
      do nothing: {{}}
      coat: {{coating_cover: 200 mm, coating_life: 50 yr, costs.treatment: 30, costs.upkeep: 0.5}}
      new cover: {{{NEW_COVER}}}
"""


def costs(more="", horizon="horizon: 50 yr"):
    return f"costs: {{currency: EUR, discount_rate: 3 %, repair: 1000, {horizon}, {more}}}\n"
