format: 1
plugins: [own_states.py]
exposure_class: XS3
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {dist: lognormal, mean: 3 kg/m3, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {model: from_mix, dist: lognormal, cv: 0.4}
  water_cement: 0.45
  stain_delay: {dist: lognormal, mean: 6 yr, cv: 0.3}
  geometry: {model: corner}
  build_up_time: 5 yr
grid:
  design:
    cases:
      plain: {}
      coated: {barrier_efficiency: 0.9, barrier_life: 10 yr, costs.barrier: 20}
  cover: [40, 60, 80, 100]
limit_states: [initiation, staining]
costs: {per_mm: 1, repair: 400, repair_interval: 20 yr, discount_rate: 3 %}
optimum_cover: {design_life: 50 yr, criteria: {target: {}, life_cycle_cost: {}}}
age: {until: 60 yr, step: 5 yr}
sampling: {samples: 2048}
