# yaml-language-server: $schema=../study.schema.json
#
# How long has a pier left, given a cover survey, cores and a half-cell survey? What should be done?
# ALL DATA ARE SYNTHETIC: tools/synthetic_pier.py generated them, and no pier was measured.
# The prices and the products are illustrative.
format: 1
task: decide
title: An 18-year-old pier, from its inspection (synthetic data)
description: The survey, the cores and the count are made up, and the prices are illustrative.
project: {structure: An example pier, reference: synthetic}

year_built: 2008
present_year: 2026
exposure_class: XS3

# What was believed before the inspection, as docs/assessment.md advises. `cv` is the scatter from
# spot to spot. The two uncertainties say how little is known of this pier's own level and scatter.
inputs:
  # 120 readings fix the cover well, so it is fitted and has no uncertainty.
  cover: {data: data/synthetic_survey.csv, column: cover, dist: normal}
  surface_chloride: 
    {dist: lognormal, mean: 0.5 %concrete, cv: 0.3, uncertainty: {within: 2}, cv_uncertainty: 0.4}
  diffusivity: 
    {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}, cv_uncertainty: 0.4}
  critical_chloride: {dist: lognormal, mean: 0.09 %concrete, cv: 0.25, uncertainty: {within: 1.6}}
  initial_chloride: 0.01 %concrete

  initiation_time: {model: ageing_apparent}
  reference_age: 18 yr  # the diffusivity is the mean up to this age, as cores show it
  ageing_exponent: {mean: 0.2, uncertainty: {within: 1.5}}

assumed:
  ageing_exponent: cores of one age cannot show it, so it stays uncertain
  critical_chloride: near fib Bulletin 34's 0.6 % of binder; only the half-cell survey informs it
  coating_cover: illustrative; take it from a maker's test
  layer_diffusivity: illustrative; like the old concrete's, it is the mean over its first 18 years

# Editing a file reruns the study.
observations:
  - {profiles: data/synthetic_cores.csv, from_depth: 5 mm}  # rain has washed out the skin
  - {limit_state: initiation, found: 1, spots: 120}  # half-cell spots, each opened if active

# Illustrative prices, for each m² of the surface.
costs: {currency: EUR, area: 600, horizon: 50 yr, discount_rate: 3 %, repair: 1500}

grid:
  option:
    cases:
      do nothing: {}
      coat:  # and keep the coating up
        coating_cover: 200 mm
        coating_life: 50 yr
        costs.treatment: 40
        costs.upkeep: 1
      new cover:
        replaced_depth: 25 mm
        layer_diffusivity: 6 mm2/yr
        layer_ageing_exponent: 0.2
        layer_reference_age: 18 yr
        costs.treatment: 220
  treatment_delay: [0 yr, 5 yr, 15 yr]
