# yaml-language-server: $schema=../study.schema.json
#
# Hosseini, Shabakhty and Mahini 2015, "Correlation between chloride-induced corrosion
# initiation and time to cover cracking in RC structures": its Figs. 6 and 8.
# How strongly does each input drive the time to initiation, as its mean and its CV change?
format: 1
task: research
title: What drives the time to initiation (Hosseini et al. 2015)

# The middle values of the paper's Table 2. It gives no ageing exponent, so there is no ageing.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.15}
  diffusivity: {dist: lognormal, mean: 3e-12 m2/s, cv: 0.35}
  surface_chloride: {dist: lognormal, mean: 5 kg/m3, cv: 0.1}
  critical_chloride: {dist: lognormal, mean: 1.1 kg/m3, cv: 0.1}

# One input at a time: its three means × its three CVs, the others staying as above.
# A dimension for each mean and CV would give all 6,561 combinations instead.
grid:
  change:
    cases:
      none: {}

      cover 40 CV 0.1: {cover.mean: 40 mm, cover.cv: 0.1}
      cover 40 CV 0.15: {cover.mean: 40 mm, cover.cv: 0.15}
      cover 40 CV 0.2: {cover.mean: 40 mm, cover.cv: 0.2}
      cover 50 CV 0.1: {cover.mean: 50 mm, cover.cv: 0.1}
      cover 50 CV 0.2: {cover.mean: 50 mm, cover.cv: 0.2}
      cover 75 CV 0.1: {cover.mean: 75 mm, cover.cv: 0.1}
      cover 75 CV 0.15: {cover.mean: 75 mm, cover.cv: 0.15}
      cover 75 CV 0.2: {cover.mean: 75 mm, cover.cv: 0.2}

      D 1e-12 CV 0.2: {diffusivity.mean: 1e-12 m2/s, diffusivity.cv: 0.2}
      D 1e-12 CV 0.35: {diffusivity.mean: 1e-12 m2/s, diffusivity.cv: 0.35}
      D 1e-12 CV 0.5: {diffusivity.mean: 1e-12 m2/s, diffusivity.cv: 0.5}
      D 3e-12 CV 0.2: {diffusivity.mean: 3e-12 m2/s, diffusivity.cv: 0.2}
      D 3e-12 CV 0.5: {diffusivity.mean: 3e-12 m2/s, diffusivity.cv: 0.5}
      D 5e-12 CV 0.2: {diffusivity.mean: 5e-12 m2/s, diffusivity.cv: 0.2}
      D 5e-12 CV 0.35: {diffusivity.mean: 5e-12 m2/s, diffusivity.cv: 0.35}
      D 5e-12 CV 0.5: {diffusivity.mean: 5e-12 m2/s, diffusivity.cv: 0.5}

      # Near the critical chloride the time has no finite variance, and Pearson is marked.
      Cs 2.5 CV 0.05: {surface_chloride.mean: 2.5 kg/m3, surface_chloride.cv: 0.05}
      Cs 2.5 CV 0.1: {surface_chloride.mean: 2.5 kg/m3, surface_chloride.cv: 0.1}
      Cs 2.5 CV 0.15: {surface_chloride.mean: 2.5 kg/m3, surface_chloride.cv: 0.15}
      Cs 5 CV 0.05: {surface_chloride.mean: 5 kg/m3, surface_chloride.cv: 0.05}
      Cs 5 CV 0.15: {surface_chloride.mean: 5 kg/m3, surface_chloride.cv: 0.15}
      Cs 8 CV 0.05: {surface_chloride.mean: 8 kg/m3, surface_chloride.cv: 0.05}
      Cs 8 CV 0.1: {surface_chloride.mean: 8 kg/m3, surface_chloride.cv: 0.1}
      Cs 8 CV 0.15: {surface_chloride.mean: 8 kg/m3, surface_chloride.cv: 0.15}

      Ccr 0.8 CV 0.05: {critical_chloride.mean: 0.8 kg/m3, critical_chloride.cv: 0.05}
      Ccr 0.8 CV 0.1: {critical_chloride.mean: 0.8 kg/m3, critical_chloride.cv: 0.1}
      Ccr 0.8 CV 0.15: {critical_chloride.mean: 0.8 kg/m3, critical_chloride.cv: 0.15}
      Ccr 1.1 CV 0.05: {critical_chloride.mean: 1.1 kg/m3, critical_chloride.cv: 0.05}
      Ccr 1.1 CV 0.15: {critical_chloride.mean: 1.1 kg/m3, critical_chloride.cv: 0.15}
      Ccr 1.4 CV 0.05: {critical_chloride.mean: 1.4 kg/m3, critical_chloride.cv: 0.05}
      Ccr 1.4 CV 0.1: {critical_chloride.mean: 1.4 kg/m3, critical_chloride.cv: 0.1}
      Ccr 1.4 CV 0.15: {critical_chloride.mean: 1.4 kg/m3, critical_chloride.cv: 0.15}

age: {until: 50 yr, step: 0.25 yr}  # lives are short here

sensitivity:
  of: [initiation_time]
  measures: [pearson, spearman]

figures:
  tornado: {at: {change: none}}
