format: 1
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {dist: lognormal, mean: 3 kg/m3, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14 mm2/yr, cv: 0.5}
grid: {structure: {cases: sites.csv}}
age: {until: 100 yr, step: 10 yr}
sampling: {samples: 4096}
