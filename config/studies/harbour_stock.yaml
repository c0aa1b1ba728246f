# yaml-language-server: $schema=../study.schema.json
#
# A stock of structures, planned within a yearly budget: what to treat, when, and what to set aside.
# Copy this file and data/synthetic_stock.csv, and replace every value. docs/stock.md explains both.
format: 1
task: stock
title: A harbour's stock (made-up structures)
description: The structures, their inspections and all prices are made up, to show how a stock is planned.

present_year: 2026

# What is believed of any structure before it is inspected. The table's columns replace the means.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  diffusivity:
    {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}, cv_uncertainty: 0.4}
  surface_chloride:
    {dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: {within: 2}, cv_uncertainty: 0.4}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25, uncertainty: {within: 1.6}}

assumed:
  coating_cover: ILLUSTRATIVE; work it out from the maker's test
  coating_life: ILLUSTRATIVE; the coating is kept up for the whole horizon
  layer_diffusivity: ILLUSTRATIVE; ask for a test of the mortar

costs:  # for one m²; the column costs.area multiplies them
  currency: EUR
  horizon: 50 yr
  discount_rate: 3 %
  repair: 1000
  yearly_budget: 250000  # for treatments, over the whole stock

grid:
  structure: {cases: data/synthetic_stock.csv}
  option:
    cases:
      do nothing: {}
      coat: {coating_cover: 200 mm, coating_life: 50 yr, costs.treatment: 30, costs.upkeep: 0.5}
      new cover: {replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 90}
  treatment_delay: [0 yr, 1 yr, 2 yr]  # the years over which the budget can spread the work

sampling: {samples: 16384}
