# yaml-language-server: $schema=../study.schema.json
#
# A salted deck has cracks over a twentieth of its steel. Which overlay pays, and when?
# The deck, the products and the prices are illustrative.
format: 1
task: decide
title: Overlays for a cracked deck
description: The deck is made up, and the products and the prices are illustrative.

year_built: 2018
present_year: 2026
exposure_class: XD3

inputs:
  cover: {dist: normal, mean: 60 mm, cv: 0.15}
  surface_chloride: {dist: lognormal, mean: 4 kg/m3, cv: 0.3}
  diffusivity: {dist: lognormal, mean: 25 mm2/yr, cv: 0.4}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25}

  cracked_share: 0.05
  crack_factor: {dist: lognormal, mean: 7, cv: 1.8}

assumed:
  crack_factor: fitted to cores from marine bridges in Florida, not to a salted deck
  layer_diffusivity: illustrative
  coating_cover: illustrative; take it from a maker's test
  coating_life: illustrative; a seal lasts so long too

# Illustrative prices, for each m² of the deck.
costs: {currency: EUR, area: 800, horizon: 50 yr, discount_rate: 3 %, repair: 900}

grid:
  overlay:
    cases:
      do nothing: {}
      seal the cracks: {sealed_share: 0.8, coating_life: 15 yr, costs.treatment: 10}
      thin polymer: {coating_cover: 300 mm, coating_life: 15 yr, sealed_share: 0.8, costs.treatment: 60}
      dense concrete: {added_cover: 40 mm, layer_diffusivity: 8 mm2/yr, costs.treatment: 130}
      mill and fill: {replaced_depth: 25 mm, layer_diffusivity: 8 mm2/yr, costs.treatment: 150}
  treatment_delay: [0 yr, 5 yr, 10 yr, 20 yr]
sampling: {samples: 32768}
