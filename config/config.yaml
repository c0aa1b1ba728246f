# The studies that bare `snakemake` runs, and the folder for their results.
studies:
  - config/studies/first_study.yaml
  - config/studies/coast_cover.yaml
  - config/studies/alinaghimaddah_2020.yaml
  - config/studies/hosseini_2015.yaml
  - config/studies/hosseini_2015_cracking.yaml
  - config/studies/matsushima_1995.yaml
  - config/studies/sengul_2011.yaml
  - config/studies/sengul_2011_convergence.yaml
  - config/studies/fib34_splash.yaml
  - config/studies/car_park.yaml
  - config/studies/quay.yaml
  - config/studies/anzali_bridge.yaml
  - config/studies/pitted_deck.yaml
  - config/studies/facade.yaml
  - config/studies/existing_pier.yaml
  - config/studies/cracked_deck.yaml
  - config/studies/portfolio.yaml
  - config/studies/harbour_stock.yaml
results: results
