# yaml-language-server: $schema=../study.schema.json
#
# The field's standard model, fib Bulletin 34, for a member in the splash zone:
# which binder needs how much cover, by each of the three criteria?
format: 1
task: design
title: Binder and cover in the splash zone (fib 34, illustrative costs)

# The preset fills in the initiation model, the diffusivity (from water_cement), the ageing
# exponent, the critical chloride, the temperature coefficient and the convection depth.
# Anything under `inputs` overrides it. Binders: cem_i, fly_ash, cem_iii_b.
preset: {binder: cem_iii_b, zone: splash}

inputs:
  water_cement: 0.45
  cover: {dist: normal, mean: 60 mm, cv: 0.1}
  temperature: {dist: normal, mean: 283 K, sd: 5 K}
  surface_chloride: {dist: lognormal, mean: 3 %binder, cv: 0.3}
  initial_chloride: 0.1 %binder

assumed:
  water_cement: with fly ash, it counts half of that, as fib's table does

grid:
  preset.binder: [cem_i, fly_ash, cem_iii_b]
  cover: {from: 20 mm, to: 220 mm, step: 5 mm}

target: {beta: 1.3}

optimum_cover:
  design_life: [25 yr, 50 yr, 75 yr, 100 yr]
  criteria:
    target: {}
    # The ratio and the costs are ILLUSTRATIVE, in no currency. Put in your own.
    equal_loss: {loss_ratio: 0.5}
    life_cycle_cost: {cost_per_mm: 1, repair_cost: 400, discount_rate: 3 %}

# Which inputs decide whether the steel corrodes within 100 years?
sensitivity: {measures: [sobol], at: 100 yr}

figures:
  optimum_cover: {x: preset.binder, lines: criterion, at: {design_life: 100 yr}}
  life_cycle_cost: {at: {design_life: 100 yr}}
  equal_loss: {at: {design_life: 100 yr}}
