# yaml-language-server: $schema=../study.schema.json
#
# A slab bridge whose bars rust evenly, beside the same bridge with pits. Chloride makes pits,
# so even loss is the unsafe assumption. The span and the traffic are those of anzali_bridge.yaml.
format: 1
task: research
title: Pits against even loss in a slab bridge (illustrative values)
description: The table sets the same deck with even loss beside it, to show how much pits cost.

inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {dist: lognormal, mean: 2.95 kg/m3, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}

  corrosion_rate: {model: constant}
  corrosion_current: 2 uA/cm2
  critical_penetration: {model: alonso}
  flexural_capacity: {model: pitting}
  pitting_factor: {dist: gumbel, mean: 7.1, cv: 0.17}

  slab_depth: 450 mm
  bar_count: 18
  bar_diameter: 25 mm
  yield_strength: {dist: normal, mean: 420 MPa, cv: 0.1}
  compressive_strength: 30 MPa
  concrete_density: 2.4 t/m3
  asphalt_depth: 100 mm
  asphalt_density: 2.2 t/m3
  span: 7 m
  width: 3.65 m
  truck_weight: {dist: normal, mean: 30 t, cv: 0.15}
  trucks_per_year: 600

assumed:
  corrosion_current: ILLUSTRATIVE
  pitting_factor: Stewart's law for 100 mm of a 27 mm bar; longer bars have deeper pits

grid:
  flexural_capacity.model: [pitting, section]

limit_states: [collapse, wide_cracking]
target: {collapse: {beta: 4.7, per: year}}
sampling: {samples: 524288}  # so rare an event needs more than the default
