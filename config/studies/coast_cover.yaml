# yaml-language-server: $schema=../study.schema.json
#
# How much cover does a structure need at a given distance from the sea?
# A good file to copy: change the inputs, and add or remove lines under `grid`.
format: 1
task: research
title: Cover needed along the coast

inputs:
  # A plain value is fixed. Every number with a dimension carries its unit.
  distance: 200 m
  # A distribution takes its mean, and its cv or sd.
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  # Here a model gives the mean, from the distance. `coverlife models` lists all models.
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}
  initiation_time: {model: fick}
  # Only the model `ou` reads the wind. The speed is that of Alinaghimaddah et al. 2020,
  # for the south Caspian coast; the ratio is near what their wind table suggests.
  wind_speed: {dist: normal, mean: 12.78 m/s, sd: 2.3 m/s}
  wind_ratio: 0.45

# Each line is a dimension, and every combination is a cell: 8 × 2 × 27 × 3 = 1,296.
grid:
  distance: [20 m, 50 m, 100 m, 200 m, 500 m, 1 km, 1.5 km, 2 km]
  surface_chloride.model: [mcgee, ou]
  cover: {from: 10 mm, to: 140 mm, step: 5 mm}  # a random input's key sets its mean
  cover.cv: [0.1, 0.2, 0.3]

limit_states: [initiation]
age: {until: 100 yr, step: 1 yr}
sampling: {method: sobol, samples: 131072, seed: 0}
target: {pf: 0.1}  # fib's target, β ≈ 1.3

# The least mean cover that meets the target at each design life.
optimum_cover:
  design_life: [25 yr, 50 yr, 75 yr, 100 yr]
  criteria: {target: {}}
  round_up_to: 5 mm

# Which inputs drive the time to initiation? Some samples never corrode, so Spearman's
# correlation of ranks suits; `pearson` could be added, and would be marked unreliable.
sensitivity:
  of: [initiation_time]
  measures: [spearman]

# Optional: what goes on a figure's axis, lines and panels, and where the rest is held.
figures:
  optimum_cover: {x: distance, lines: cover.cv, panels: surface_chloride.model, at: {design_life: 100 yr}}

# Optional: one Snakemake job for each value. A new value then costs only its own job.
fan_out: [distance]
