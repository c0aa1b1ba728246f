# yaml-language-server: $schema=../study.schema.json
#
# How many samples are enough? The scatter of Pf over 20 seeds against the sample count, as in
# Fig. 2 of Şengül 2011, with Latin hypercubes and Sobol' points beside random sampling.
# The inputs are those of sengul_2011.yaml, with its fitted ageing exponent.
format: 1
task: research
title: Convergence of three sampling methods (after Şengül 2011)

inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.1}
  diffusivity: {dist: normal, mean: 6e-12 m2/s, cv: 0.1}
  surface_chloride: {dist: normal, mean: 4 %binder, cv: 0.1}
  critical_chloride: {dist: normal, mean: 1 %binder, cv: 0.1}
  initiation_time: {model: ageing_apparent}
  ageing_exponent: {dist: normal, mean: 0.45, sd: 0.1}  # fitted

# The sampling settings are grid keys like any other. Counts are rounded up to what a method needs.
grid:
  sampling.method: [random, lhs, sobol]
  sampling.samples: [1e3, 1e4, 1e5, 1e6]
  sampling.seed: {from: 1, to: 20, step: 1}

age: {until: 50 yr, step: 1 yr}

figures:
  convergence: {at: {age: 30 yr}}  # the paper's service life, where Pf is near 10 %
  pf_initiation: {lines: sampling.seed, panels: sampling.method, at: {sampling.samples: 1e3}}
  beta_initiation: {lines: sampling.seed, panels: sampling.method, at: {sampling.samples: 1e3}}
