inputs:
  initiation_time: {dist: lognormal, mean: 20 yr, cv: 0.3, uncertainty: 0.3}
  cover: 50 mm
  surface_chloride: 3 kg/m3
  critical_chloride: 0.9 kg/m3
  diffusivity: 14 mm2/yr
grid:
  part: {cases: {a: {}, b: {initiation_time.mean: 30 yr}}}
fan_out: [part]
sampling: {samples: 4096}
