# How much cover does a new structure need? Replace every value with your own.
task: design
title: A quay's cover
project: {client: "", structure: "", reference: "", revision: A, author: "", checked_by: ""}

preset: {standard: life365, zone: tidal}  # gives the concrete's properties from its mix
exposure_class: XS3
resistance_class: XRDS 2  # your concrete's, under EN 1992-1-1:2023. Remove it for the 2004 edition

inputs:
  water_cement: 0.36
  slag: 50 %
  silica_fume: 5 %
  temperature: 10 °C  # the site's yearly mean
  cover: {dist: normal, mean: 70 mm, sd: 8 mm}  # the grid replaces the mean

grid:
  cover: {from: 40 mm, to: 160 mm, step: 5 mm}
target: {pf: 0.1}  # the share of the steel that may be rusting at the end of the design life
optimum_cover: {design_life: 50 yr}
age: {until: 100 yr}
sampling: {samples: 16384}
