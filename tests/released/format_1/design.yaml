title: Names that later releases use too
preset: {binder: cem_iii_b, zone: splash}
inputs:
  water_cement: 0.45
  cover: {dist: normal, mean: 60 mm, cv: 0.1}
  temperature: {dist: normal, mean: 10 °C, sd: 5 K}
  surface_chloride: {dist: lognormal, mean: 3 %binder, cv: 0.3}
grid:
  preset.binder: [fly_ash, cem_iii_b]
  geometry: {cases: {slab: {}, beam: {cover.cv: 0.2}}}
  exposure_class: {cases: {XS3: {}}}
  remaining_life: {cases: {long: {}}}
  cover: {from: 20 mm, to: 120 mm, step: 20 mm}
age: {until: 50 yr, step: 10 yr}
sampling: {samples: 2048}
optimum_cover:
  criteria:
    target: {}
    equal_loss: {loss_ratio: 0.5}
    life_cycle_cost: {cost_per_mm: 1, repair_cost: 400, discount_rate: 3 %}
sensitivity: {measures: [sobol]}
figures:
  chloride_profile: {like: pf_initiation, lines: geometry}
