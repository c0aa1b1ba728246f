# yaml-language-server: $schema=../study.schema.json
#
# A slab bridge near Bandar Anzali, on the Caspian coast, from initiation through cracking to
# collapse under growing traffic. After Civil Engineering Infrastructures Journal 47(2), 2014,
# 173-186, which compares six models of propagation.
format: 1
task: research
title: A corroding slab bridge at Anzali (CEIJ 2014)
description: >
  The inputs come from the paper's Table 1, except those marked as assumed. The paper does not
  give the slab, its steel or the traffic, so the probabilities of collapse show how the laws
  compare and are not the paper's own figures. Its mean time to initiation, 28.14 years, is not
  reproduced: 2.7 % of the samples never corrode, so no mean exists, and the median is 62 years.
  Li's deterioration has no current, so its results for cracking mean nothing.

inputs:
  # ---- From the paper's Table 1 ----
  distance: 150 m
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: uniform, min: 0.6 kg/m3, max: 1.2 kg/m3}
  water_cement: {dist: normal, mean: 0.45, cv: 0.05}
  diffusivity: {model: papadakis, dist: normal, cv: 0.2}  # a model with its model error
  initiation_time: {model: fick, dist: lognormal, cv: 0.2}
  cover: {dist: normal, mean: 50 mm, cv: 0.1}
  cement_content: {dist: normal, mean: 355 kg/m3, cv: 0.05}
  calcium_chloride: 0.5 %
  critical_penetration: {model: el_maaddawy}
  creep_coefficient: 2.35
  porous_zone: {dist: uniform, min: 0.01 mm, max: 0.02 mm}
  compressive_strength: {dist: normal, mean: 250 kgf/cm2, cv: 0.15}
  tensile_strength: {model: aci}
  elastic_modulus: {model: aci}
  flexural_capacity: {model: section}  # the paper's bars rust evenly; pits would be the safer choice
  yield_strength: {dist: normal, mean: 4000 kgf/cm2, cv: 0.1}
  concrete_density: 2.4 t/m3
  asphalt_depth: {dist: normal, mean: 100 mm, cv: 0.1}
  asphalt_density: 2.2 t/m3
  span: 7 m
  width: 3.65 m
  truck_weight: {dist: normal, mean: 30 t, cv: 0.15}
  truck_weight_growth: 0.5 %/yr
  traffic_growth: 2.3 %/yr

  # ---- Our assumptions, where the paper is silent ----
  aggregate_cement: 5.31
  slab_depth: 400 mm
  bar_count: 16
  bar_diameter: 25 mm
  trucks_per_year: 600
  climate_factor: 27
  corrosion_current: 0 uA/cm2  # the case yalcyn_ergun sets its own
  deterioration_rate: 0.027 /yr
  deterioration_cv_growth: 0.016 /yr
  deterioration_cv: 0.1
  temperature:
    monthly: [7.35 °C, 7.1 °C, 8.75 °C, 13.45 °C, 18.85 °C, 23.3 °C,
              25.9 °C, 25.7 °C, 22.55 °C, 18.15 °C, 13.5 °C, 9.65 °C]
  humidity:
    monthly: [86 %, 86 %, 88 %, 86 %, 83 %, 79 %, 76 %, 79 %, 85 %, 87 %, 87 %, 86 %]

# The report sets these apart, with their reasons.
assumed:
  aggregate_cement: worked out from the paper's mix
  slab_depth: not given in the paper
  bar_count: not given in the paper
  bar_diameter: not given in the paper
  trucks_per_year: not given in the paper
  climate_factor: the value for 80 % humidity, the nearer to the site's
  corrosion_current: the initial current of yalcyn_ergun is not given in the paper
  deterioration_rate: illustrative only; no constants were found
  deterioration_cv_growth: illustrative only; no constants were found
  deterioration_cv: illustrative only; no constants were found
  temperature: a public summary of the climate, not the paper's series
  humidity: a public summary of the climate, not the paper's series

grid:
  law:
    cases:
      none: {corrosion_rate.model: constant}
      vu_stewart: {corrosion_rate.model: vu_stewart}
      li_lawanwisut: {corrosion_rate.model: li_lawanwisut}
      yalcyn_ergun: {corrosion_rate.model: yalcyn_ergun, corrosion_current: 0.53 uA/cm2}
      ahmad_bhattacharjee: {corrosion_rate.model: ahmad_bhattacharjee}
      breysse: {corrosion_rate.model: breysse}
      # Li's function lowers the capacity directly. It has no current, so says nothing of cracking.
      li_deterioration: {corrosion_rate.model: constant, flexural_capacity.model: li_deterioration}

limit_states: [initiation, cracking, collapse]
sampling: {method: lhs}  # as in the paper
target: {pf: 0.1, collapse: {beta: 3.8}}

figures:
  pf_initiation: {at: {law: none}}  # initiation is the same for every law
  beta_initiation: {at: {law: none}}
