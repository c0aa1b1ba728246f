inputs:
  initiation_time: 200 yr
  cover: 50 mm
  corrosion_rate: {model: constant}
  corrosion_current: 1 uA/cm2
  slab_depth: 450 mm
  bar_count: 9
  bar_diameter: 25 mm
  yield_strength: {dist: normal, mean: 420 MPa, cv: 0.1}
  compressive_strength: 30 MPa
  concrete_density: 2.4 t/m3
  asphalt_depth: 100 mm
  asphalt_density: 2.2 t/m3
  span: 7 m
  width: 3.65 m
  truck_weight: {dist: normal, mean: 30 t, cv: 0.15, uncertainty: 0.3}
  trucks_per_year: 600
  truck_weight_growth: 0 /yr
  traffic_growth: 0 /yr
limit_states: [collapse]
sensitivity: {measures: [sobol]}
sampling: {samples: 16384}
age: {until: 20 yr, step: 5 yr}
