format: 1
project: {client: A port, structure: A pier}
present_age: 30 yr
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2, uncertainty: 0.1}
  diffusivity: {dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: 0.6}
  surface_chloride: {dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: 0.4}
  critical_chloride: 1.2 kg/m3
observations:
  - {profiles: cores.csv}
  - {readings: covers.csv, quantity: cover, error: {sd: 2 mm}}
  - {limit_state: initiation, found: 4, spots: 100, detection: 0.9}
age: {until: 100 yr, step: 5 yr}
sampling: {samples: 32768}
