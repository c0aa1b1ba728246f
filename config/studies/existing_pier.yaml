# yaml-language-server: $schema=../study.schema.json
#
# Assessing an existing structure from a cover survey and chloride profiles.
# ALL DATA ARE SYNTHETIC: tools/synthetic_pier.py generated them, and no pier was measured.
#
# The surface chloride, diffusivity and initial chloride are pasted from:
#   coverlife fit data/synthetic_cores.csv --age "18 yr" --initial 0.01 --skip-outer 1
format: 1
title: An 18-year-old pier, from a survey and cores (synthetic data)
description: >
  The survey and the cores are generated, not measured. Ages count from construction, so the
  remaining life is the service life less 18 years.

inputs:
  # A law fitted to the survey; the figure data_fit shows how well. Editing the file reruns this.
  cover: {data: data/synthetic_survey.csv, column: cover, dist: normal}

  surface_chloride: {dist: lognormal, mean: 0.4725 %concrete, cv: 0.24}
  diffusivity: {dist: lognormal, mean: 3.88e-13 m2/s, cv: 0.3}
  initial_chloride: 0.01 %concrete
  reference_age: 18 yr  # the cores give the mean diffusivity up to this age

  initiation_time: {model: ageing_apparent}
  ageing_exponent: 0.2
  critical_chloride: {dist: beta, mean: 0.6 %binder, sd: 0.15 %binder, min: 0.2 %binder, max: 2 %binder}
  # These two convert between the chloride units.
  cement_content: 350 kg/m3
  concrete_density: 2400 kg/m3

assumed:
  ageing_exponent: cores of one age cannot show it, so it is swept
  critical_chloride: the value of fib Bulletin 34

grid:
  ageing_exponent: [0, 0.2, 0.4]
  cover.dist: [normal, empirical]  # the fitted law, and the readings as they are

sensitivity: {measures: [spearman]}
