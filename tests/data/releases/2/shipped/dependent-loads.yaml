# A storage shed on a quay, over 50 years. The loads are made up, to show each sort of dependence.
format: 1
study: load-combination
title: Dependent and favourable loads (made-up values)
beta: [3.8]
loads:  # a pulse of the weather is its worst within a month
  wind: {distribution: gumbel, cov: 0.35, repetitions: 600}
  waves: {distribution: weibull, cov: 0.5, repetitions: 600}
  snow: {distribution: gamma, cov: 0.6, repetitions: 600, active_share: 0.25}
  heat: {distribution: gamma, cov: 0.25, repetitions: 600, active_share: 0.3}
  ballast: {distribution: normal, cov: 0.06, favourable: true}
  stock: {distribution: lognormal, cov: 0.2, repetitions: 50, favourable: true}
correlations: [[wind, waves, 0.6]]
exclusive: [[snow, heat]]
combinations:  # effects at each load's own design value
  overturning: {wind: [40], waves: [30], snow: [10], heat: [8]}
  holding down: {ballast: [70], stock: [15]}
