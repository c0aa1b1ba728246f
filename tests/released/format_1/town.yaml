inputs:
  cover: {data: survey.csv, column: cover, dist: normal}
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14 mm2/yr, cv: 0.5}
grid:
  structure: {cases: sites.csv}
age: {until: 50 yr, step: 5 yr}
sampling: {method: random, samples: 2048}
