format: 1
title: A trial of the workflow
recommend: false
inputs:
  distance: 200 m
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}
grid:
  distance: [20 m, 500 m]
  cover.cv: [0.1, 0.2]
  cover: {from: 30 mm, to: 100 mm, step: 10 mm}
sampling: {samples: 4096}
optimum_cover: {design_life: 50 yr}
fan_out: [distance, cover.cv]
