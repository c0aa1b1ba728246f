format: 1
plugins: [own_models.py]
inputs:
  distance: 300 m
  cover: {dist: normal, mean: 40 mm, cv: 0.2}
  surface_chloride: {model: decay, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: uniform, min: 0.6 kg/m3, max: 1.2 kg/m3}
  diffusivity: {dist: weibull, mean: 1e-12 m2/s, cv: 0.5}
  build_up_time: {dist: lognormal, mean: 10 yr, cv: 0.3}
  corrosion_rate: {model: steady}
  corrosion_current: {dist: gumbel, mean: 1 uA/cm2, cv: 0.3}
  critical_penetration: {model: webster}
  flexural_capacity: {model: pitting, dist: lognormal, cv: 0.1}
  slab_depth: 400 mm
  concrete_density: 2.4 t/m3
  asphalt_depth: 100 mm
  asphalt_density: 2.2 t/m3
  span: 7 m
  width: 3.65 m
  truck_weight: {dist: normal, mean: 30 t, cv: 0.15}
  trucks_per_year: 600
correlations: [{between: [diffusivity, surface_chloride], spearman: 0.4}]
grid:
  initiation_time.model: [fick, life365]
limit_states: [initiation, cracking, collapse]
age: {until: 60 yr, step: 10 yr}
sampling: {method: lhs, samples: 2048, seed: 3}
target: {beta: 1.3, collapse: {pf: 0.05}}
sensitivity: {between: [initiation_time, propagation_time]}
