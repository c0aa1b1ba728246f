# yaml-language-server: $schema=../study.schema.json
#
# Matsushima, Seki and Matsui 1995, "Optimum thickness of concrete cover of RC structures based
# on reliability theory": its design chart of cover against service life.
# The paper asks for 4 cm at 5 kg/m3 of surface chloride and 8 cm at 20, for slabs and 50 years.
format: 1
task: research
title: Optimum cover against cracking (Matsushima et al. 1995)

inputs:
  # Initiation. The cover is the designed one; the deficit is what building takes off it.
  cover: 40 mm
  surface_chloride: 5 kg/m3
  initial_chloride: 0.3 kg/m3
  critical_chloride: {dist: lognormal, mean: 3.07 kg/m3, sd: 1.26 kg/m3}
  diffusivity: {dist: lognormal, mean: 0.68e-12 m2/s, cv: 0.69}
  initiation_time: {model: fick_additive}

  # Cracking takes a law for the rate, and a model for the penetration that cracks the cover.
  corrosion_rate: {model: section_loss}
  section_loss_rate: {dist: lognormal, mean: 0.45 %/yr, cv: 1.51}
  critical_penetration: {model: matsushima}
  stress_factor: {dist: uniform, min: 0.5, max: 0.8}
  tensile_strength: {dist: normal, mean: 31.5 kgf/cm2, cv: 0.1}
  rust_expansion: 2.5

  # Assumed, as the paper is silent. Bars of 16 to 29 mm move the optimum by under 0.3 mm.
  bar_diameter: 22 mm
  elastic_modulus: 30400 MPa
  poisson_ratio: 0.166667

grid:
  surface_chloride: [5, 10, 20, 40]  # a bare number takes the unit written under `inputs`
  member:
    cases:
      slab: {cover_deficit: {dist: lognormal, mean: 3.5 mm, sd: 5.2 mm}}
      column: {cover_deficit: {dist: lognormal, mean: 14.5 mm, sd: 7.7 mm}}
  cover: {from: 10 mm, to: 120 mm, step: 5 mm}

limit_states: [cracking]
age: {until: 50 yr, step: 1 yr}

# The paper balances the loss from too little cover against half that loss from too much.
optimum_cover:
  design_life: [5 yr, 10 yr, 15 yr, 20 yr, 25 yr, 30 yr, 35 yr, 40 yr, 45 yr, 50 yr]
  criteria: {equal_loss: {loss_ratio: 0.5}}
  round_up_to: 10 mm

figures:
  optimum_cover: {lines: member, at: {design_life: 50 yr}}
  optimum_cover_life: {lines: surface_chloride, panels: member}  # the design chart
  propagation_density: {at: {cover: 40}}
