format: 1
year_built: 1995
present_year: 2025
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {dist: lognormal, mean: 0.5 %concrete, cv: 0.4}
  critical_chloride: {dist: lognormal, mean: 0.1 %concrete, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 8 mm2/yr, cv: 0.4}
grid:
  option:
    cases:
      do nothing: {}
      new cover: {replaced_depth: 30 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 150}
  surface_chloride: [0.4, 0.6]
costs: {repair: 600, discount_rate: 3 %, horizon: 40 yr}
age: {until: 100 yr, step: 5 yr}
sampling: {samples: 1024}
