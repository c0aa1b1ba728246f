# How long has a structure left? Replace every value with your own.
task: assess
title: A pier, from its inspection
project: {client: "", structure: "", reference: "", revision: A, author: "", checked_by: ""}

year_built: 1996
present_year: 2026
exposure_class: XS3

# What you believed before the inspection. `cv` is the scatter from spot to spot, and the two
# uncertainties say how little is known of this structure's own level and scatter.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  diffusivity:
    {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}, cv_uncertainty: 0.4}
  surface_chloride:
    {dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: {within: 2}, cv_uncertainty: 0.4}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25, uncertainty: {within: 1.6}}

# Overwrite the two files with your own, as they came. Remove a line if you have no such file.
observations:
  - {profiles: cores.csv, year: 2026}
  - {potentials: half_cell.csv, year: 2026, below: -350 mV, spacing: 0.5 m, patch: 1 m}
