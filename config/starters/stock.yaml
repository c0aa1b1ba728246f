# What to treat in which year, within a budget? Replace every value with your own.
task: stock
title: A stock of structures
project: {client: "", reference: "", revision: A, author: "", checked_by: ""}

present_year: 2026
exposure_class: XS3

# What is believed of any structure before it is inspected. The table's columns replace the means.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  diffusivity:
    {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}, cv_uncertainty: 0.4}
  surface_chloride:
    {dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: {within: 2}, cv_uncertainty: 0.4}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25, uncertainty: {within: 1.6}}

costs:  # for one m²; the column costs.area multiplies them
  currency: EUR
  horizon: 50 yr  # over which options are weighed. The report lists the first ten years
  discount_rate: 3 %
  repair: 1000
  yearly_budget: 200000  # for treatments, over the whole stock

grid:
  structure: {cases: stock.csv}  # overwrite it with your own list
  option:
    cases:
      do nothing: {}
      new cover: {replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 90}
  treatment_delay: [0 yr, 1 yr, 2 yr]  # the plan can use only these years

assumed:
  layer_diffusivity: an example; ask for a test of the mortar

sampling: {samples: 16384}
