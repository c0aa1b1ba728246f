# What should be done about a structure, and when? Replace every value with your own.
task: decide
title: What to do about a pier
project: {client: "", structure: "", reference: "", revision: A, author: "", checked_by: ""}

year_built: 1996
present_year: 2026
exposure_class: XS3

# What you believed before the inspection. `cv` is the scatter from spot to spot, and the two
# uncertainties say how little is known of this structure's own level and scatter.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  diffusivity:
    {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}, cv_uncertainty: 0.4}
  surface_chloride:
    {dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: {within: 2}, cv_uncertainty: 0.4}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25, uncertainty: {within: 1.6}}

# Overwrite the two files with your own, as they came. Remove a line if you have no such file.
observations:
  - {profiles: cores.csv, year: 2026}
  - {potentials: half_cell.csv, year: 2026, below: -350 mV, spacing: 0.5 m, patch: 1 m}

# Prices are for one m², and `area` multiplies them.
costs: {currency: EUR, area: 600, horizon: 50 yr, discount_rate: 3 %, repair: 1000}

grid:
  option:
    cases:
      do nothing: {}
      coat: {coating_cover: 200 mm, coating_life: 50 yr, costs.treatment: 30, costs.upkeep: 0.5}
      new cover: {replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 90}
  treatment_delay: [0 yr, 5 yr, 15 yr]

assumed:
  layer_diffusivity: an example; ask for a test of the mortar

sampling: {samples: 16384}
