# yaml-language-server: $schema=../study.schema.json
#
# A quay in the spray zone: binder, steel, coating and geometry, compared by cover and by cost.
# Copy it, and replace every value marked ILLUSTRATIVE.
format: 1
task: design
title: A quay in the spray zone (illustrative values)
description: Twelve designs for 75 years, each with the cover that it needs and what it is likely to cost.

preset: {standard: life365, zone: spray}  # the zone gives the class XS3, too

inputs:
  water_cement: 0.38
  cover: {dist: normal, mean: 70 mm, sd: 8 mm}
  temperature: 12 °C
  geometry: {model: face}

assumed:
  critical_chloride: for stainless steel it is ILLUSTRATIVE; no source was found
  barrier_efficiency: ILLUSTRATIVE; no source was found, so ask the supplier
  barrier_life: ILLUSTRATIVE

# ILLUSTRATIVE, for a square metre, in no currency. A case may set its own.
costs: {currency: EUR, per: m², initial: 0, per_mm: 1, repair: 600, repair_interval: 15 yr, discount_rate: 3 %}

grid:
  # Two dimensions cannot set one price, so each pair of binder and steel is a case.
  design:
    cases:
      Portland: {}
      slag: {slag: 50 %, costs.initial: 5}
      slag and silica fume: {slag: 40 %, silica_fume: 6 %, costs.initial: 15}
      Portland, stainless steel:  # ILLUSTRATIVE threshold
        {critical_chloride.mean: 0.5 %concrete, costs.initial: 90}
      slag, stainless steel:
        {slag: 50 %, critical_chloride.mean: 0.5 %concrete, costs.initial: 95}
      slag, coated:  # ILLUSTRATIVE coating
        {slag: 50 %, barrier_efficiency: 0.95, barrier_life: 20 yr, costs.initial: 5, costs.barrier: 25}
  geometry.model: [face, corner]
  cover: {from: 20 mm, to: 200 mm, step: 10 mm}

age: {until: 75 yr, step: 1 yr}
sampling: {samples: 16384}
optimum_cover: {criteria: {target: {}, life_cycle_cost: {}}}

figures:
  optimum_cover: {x: design, lines: geometry.model, panels: criterion}
