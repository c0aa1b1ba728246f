# yaml-language-server: $schema=../study.schema.json
#
# Şengül 2011, "Probabilistic design for the durability of reinforced concrete structural
# elements exposed to chloride containing environments": its Figs. 3 to 6.
#
# The paper gives no ageing exponent, and without one its results cannot be reached: the life
# is 3.5 years where it has 30. The exponent below, sd included, was FITTED to the paper's
# results, so agreement with them is no independent check. The %binder basis and the reference
# age of 28 days are assumed.
format: 1
task: research
title: Durability design with a fitted ageing exponent (Şengül 2011)

inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.1}
  diffusivity: {dist: normal, mean: 6e-12 m2/s, cv: 0.1}
  surface_chloride: {dist: normal, mean: 4 %binder, cv: 0.1}
  critical_chloride: {dist: normal, mean: 1 %binder, cv: 0.1}
  initiation_time: {model: ageing_apparent}
  ageing_exponent: {dist: normal, mean: 0.45, sd: 0.1}  # fitted

grid:
  cover: {from: 10 mm, to: 70 mm, step: 10 mm}
  diffusivity: [2e-12, 4e-12, 6e-12, 10e-12, 15e-12, 20e-12]
  surface_chloride: [2, 4, 6, 8, 10]
  critical_chloride: [0.5, 1, 1.5]

# `like` adds a figure of an existing kind. Each of these sweeps one input and holds the rest.
figures:
  pf_initiation: {lines: cover, at: {diffusivity: 6e-12, surface_chloride: 4, critical_chloride: 1}}
  pf_by_diffusivity: {like: pf_initiation, at: {cover: 50, surface_chloride: 4, critical_chloride: 1}}
  pf_by_surface_chloride: {like: pf_initiation, at: {cover: 50, diffusivity: 6e-12, critical_chloride: 1}}
  pf_by_critical_chloride: {like: pf_initiation, at: {cover: 50, diffusivity: 6e-12, surface_chloride: 4}}
