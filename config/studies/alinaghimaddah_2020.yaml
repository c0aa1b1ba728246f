# yaml-language-server: $schema=../study.schema.json
#
# Alinaghimaddah, Shayanfar and Ghanooni-Bagha 2020, "Effect of distance from the sea on
# reinforced concrete chloride corrosion probability": its Figs. 2 to 5.
#
# The paper's Table 4 of surface chloride does not follow from its own equations, so this
# study takes the table as printed. coast_cover.yaml uses the equations.
format: 1
task: research
title: Distance from the sea (Alinaghimaddah et al. 2020)

inputs:
  distance: 20 m
  # Table 5. With a cv of 0.5, 2.3 % of covers are drawn negative and are set to 0. Truncating
  # the law instead (`min: 0 mm`) moves the results further from the paper's.
  cover: {dist: normal, mean: 50 mm, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}

grid:
  distance: &distances [20 m, 200 m, 500 m, 1000 m, 2000 m]
  # A dimension of labelled cases. Each replaces a whole input, and any of its numbers may be
  # a table over a fixed input. These are the three columns of Table 4.
  source:
    cases:
      McGee:  # "Stewart" in the paper
        surface_chloride:
          dist: lognormal
          mean: {over: distance, at: *distances, values: [2.95 kg/m3, 2.42 kg/m3, 1.69 kg/m3, 1.15 kg/m3, 0.61 kg/m3]}
          cv: 0.5
      Ou:  # "Yu" in the paper
        surface_chloride:
          dist: normal
          mean: {over: distance, at: *distances, values: [1.27 kg/m3, 0.55 kg/m3, 0.51 kg/m3, 0.37 kg/m3, 0.24 kg/m3]}
          cv: {over: distance, at: *distances, values: [0.31, 0.31, 0.36, 0.35, 0.31]}
      fib:
        surface_chloride:
          dist: lognormal
          mean: {over: distance, at: *distances, values: [1.06 kg/m3, 0.66 kg/m3, 0.5 kg/m3, 0.38 kg/m3, 0.26 kg/m3]}
          cv: 0.75

# The paper stops at 50 years; 100 shows when the milder sites reach its target of 10 %.
age: {until: 100 yr, step: 1 yr}
target: {pf: 0.1}

figures:
  pf_initiation: {lines: distance, panels: source}
  beta_initiation: {lines: distance, panels: source}
