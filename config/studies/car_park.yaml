# yaml-language-server: $schema=../study.schema.json
#
# A car park's deck, on which cars drop de-icing salt. The salt builds up over the years, and a
# sealer or a membrane slows that. Copy it, and replace every value marked ILLUSTRATIVE.
format: 1
task: design
title: A car park deck, bare or coated (illustrative values)
description: Which protection and how much cover keep a deck from rusting for 50 years?

# Life-365's preset gives the diffusivity, its ageing and the threshold from the mix.
preset: {standard: life365}
exposure_class: XD3

inputs:
  water_cement: 0.40
  fly_ash: 25 %
  silica_fume: 5 %
  cover: {dist: normal, mean: 50 mm, sd: 6 mm}
  temperature:
    monthly: [-0.4 °C, 0.7 °C, 5.3 °C, 10.8 °C, 16.6 °C, 21.7 °C,
              24.7 °C, 24.1 °C, 20.1 °C, 14.1 °C, 8.6 °C, 2.6 °C]
  surface_chloride: {dist: lognormal, mean: 0.8 %concrete, cv: 0.3}
  build_up_time: 7.4 yr

assumed:
  surface_chloride: as in one of Life-365's saved runs; use your own region's
  build_up_time: as in that run
  temperature: as in that run
  barrier_efficiency: ILLUSTRATIVE; no source was found, so ask the supplier
  barrier_life: ILLUSTRATIVE
  barrier_applications: ILLUSTRATIVE

# ILLUSTRATIVE, for a square metre, in no currency.
costs: {currency: EUR, per: m², per_mm: 1, repair: 400, repair_interval: 15 yr, discount_rate: 3 %}

grid:
  protection:
    cases:
      bare: {}
      sealer every 5 years:  # ILLUSTRATIVE
        {barrier_efficiency: 0.9, barrier_life: 5 yr, barrier_applications: 3, costs.barrier: 5}
      membrane:  # ILLUSTRATIVE
        {barrier_efficiency: 1, barrier_life: 20 yr, costs.barrier: 30}
  cover: {from: 30 mm, to: 100 mm, step: 5 mm}

age: {until: 50 yr, step: 1 yr}
sampling: {samples: 16384}
optimum_cover: {criteria: {target: {}, life_cycle_cost: {}}}
