# yaml-language-server: $schema=../study.schema.json
#
# Hosseini, Shabakhty and Mahini 2015, Figs. 9 to 12: how the time to initiation (Ti) goes with
# the time from then to cracking (the paper's Tcr), for six cracking models.
# The two share only the cover, so its scatter is what correlates them.
format: 1
task: research
title: Initiation against cracking (Hosseini et al. 2015)

inputs:
  # The middle values of the paper's Table 2, as in hosseini_2015.yaml.
  cover: {dist: normal, mean: 75 mm, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 3e-12 m2/s, cv: 0.35}
  surface_chloride: {dist: lognormal, mean: 5 kg/m3, cv: 0.1}
  critical_chloride: {dist: lognormal, mean: 1.1 kg/m3, cv: 0.1}
  bar_diameter: 16 mm
  critical_penetration: {model: webster}

  # Assumed: the paper gives neither a law for the current nor the concrete's properties.
  # The trends agree with the paper's, and the sizes do not.
  corrosion_rate: {model: constant}
  corrosion_current: {dist: lognormal, mean: 1 uA/cm2, cv: 0.1}
  tensile_strength: 3 MPa
  elastic_modulus: 27000 MPa
  creep_coefficient: 2
  porous_zone: 0.0125 mm

grid:
  critical_penetration.model: [rodriguez, alonso, webster, el_maaddawy, liu_weyers, lu]
  bar_diameter: [10, 16, 25, 36, 57]
  cover: [40, 75]
  cover.cv: [0.1, 0.2]
  corrosion_current.cv: [0.1, 0.3]

limit_states: [initiation, cracking]
age: {until: 50 yr, step: 0.5 yr}

sensitivity:
  of: [propagation_time]
  between: [initiation_time, propagation_time]
  measures: [pearson]

figures:
  output_correlation: {x: bar_diameter, lines: cover.cv, panels: critical_penetration.model}
  output_correlation_by_current:
    {like: output_correlation, x: bar_diameter, lines: corrosion_current.cv, panels: critical_penetration.model}
  scatter: {lines: cover, panels: critical_penetration.model}
  pf_initiation: {lines: cover, panels: cover.cv}
  beta_initiation: {lines: cover, panels: cover.cv}
  pf_cracking: {lines: critical_penetration.model, panels: cover}
  beta_cracking: {lines: critical_penetration.model, panels: cover}
  service_life: {x: critical_penetration.model, lines: limit_state, panels: cover}
  tornado: {lines: corrosion_current.cv, panels: critical_penetration.model}
