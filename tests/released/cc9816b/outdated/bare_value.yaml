title: A case with a bare value  # which was a constant in this release
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 20 mm2/yr, cv: 0.4}
  surface_chloride: {dist: lognormal, mean: 4 kg/m3, cv: 0.3}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25}
grid:
  site: {cases: {plain: {}, thick: {cover: 60 mm}}}
age: {until: 60 yr, step: 10 yr}
sampling: {samples: 1024}
