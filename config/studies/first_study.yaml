# yaml-language-server: $schema=../study.schema.json
task: design
title: A wall near the sea
inputs:
  distance: 300 m
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}  # the model gives the mean
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}
grid:  # each line is a dimension
  distance: [100 m, 300 m, 1 km]
  cover: {from: 20 mm, to: 100 mm, step: 5 mm}
target: {pf: 0.1}
optimum_cover: {design_life: [50 yr, 100 yr]}
sensitivity: {measures: [spearman]}
