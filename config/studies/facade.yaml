# yaml-language-server: $schema=../study.schema.json
#
# An inland facade, where carbonation starts the steel rusting. Slag cement, which resists
# salt best, does worst here.
format: 1
task: design
title: A facade against carbonation
description: Which binder needs how much cover, under an overhang and in the rain?

# The preset gives the concrete's resistance, from the binder and water_cement.
preset: {standard: fib34_carbonation, binder: cem_i}

inputs:
  water_cement: 0.55
  cover: {dist: lognormal, mean: 30 mm, sd: 6 mm}
  humidity: 70 %
  curing_time: 7 days

assumed:
  water_cement: with fly ash, it counts half of that, as fib's table does
  humidity: ILLUSTRATIVE; use the site's yearly mean
  driving_rain: ILLUSTRATIVE; from the site's wind on rainy days
  wet_days: ILLUSTRATIVE; the site's share of days with 2.5 mm of rain or more

grid:
  preset.binder: [cem_i, fly_ash, cem_iii_b]
  weather:
    cases:
      sheltered: {exposure_class: XC3}
      in the rain: {exposure_class: XC4, driving_rain: 0.3, wet_days: 0.27}
  cover: {from: 10 mm, to: 90 mm, step: 5 mm}

target: {beta: 1.3}
optimum_cover: {design_life: [50 yr, 100 yr]}

figures:
  optimum_cover: {x: preset.binder, lines: design_life, panels: weather}
