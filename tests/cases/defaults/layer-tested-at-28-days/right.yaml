title: New cover for a pier whose diffusivity comes from cores
year_built: 2001
present_year: 2026
inputs:
  initiation_time: {model: ageing_apparent}
  reference_age: 25 yr
  ageing_exponent: 0.3
  cover: {dist: normal, mean: 55 mm, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 20 mm2/yr, cv: 0.4}
  surface_chloride: {dist: lognormal, mean: 4 kg/m3, cv: 0.3}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25}
assumed: {layer_diffusivity: the test at 28 days aged to 25 years}
costs: {currency: EUR, area: 600, horizon: 50 yr, discount_rate: 3 %, repair: 1000}
grid:
  option:
    cases:
      do nothing: {}
      new cover: {replaced_depth: 25 mm, layer_diffusivity: 5.93 mm2/yr, layer_ageing_exponent: 0.4, layer_reference_age: 25 yr, costs.treatment: 90}
sampling: {samples: 4096}
