"""`coverlife fit`: the surface chloride and the diffusivity that fit measured profiles."""
