# yaml-language-server: $schema=../study.schema.json
#
# Which of a town's structures should be inspected first? One row of a table for each.
# tables/risk_ranking.csv and the figure `risk` give the order.
format: 1
task: stock
title: A harbour town's structures (synthetic portfolio)
description: The structures and their properties are made up, to show how a portfolio is assessed.

# What all structures share. The table's columns replace the rest.
inputs:
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {model: papadakis, dist: lognormal, cv: 0.3}
  aggregate_cement: 5.3

grid:
  # The first column labels the rows. `Cover.mean` keeps the law above; `Cover` would fix it.
  structure: {cases: data/synthetic_sites.csv}

age: {until: 50 yr, step: 0.5 yr}
