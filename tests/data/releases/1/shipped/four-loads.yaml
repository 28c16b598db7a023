# The four loads of Fiessler (1983), Table 4.1: sustained and transient live load, wind and snow.
format: 1
study: load-combination
title: Four loads that vary in time
beta: [2, 4]
loads:
  SL: {distribution: gamma, cov: 0.5, repetitions: 10}
  TL: {distribution: gamma, cov: 0.7, repetitions: 70000, active_share: 0.005}
  W: {distribution: gamma, cov: 0.7, repetitions: 70000}
  S: {distribution: gumbel, cov: 0.25, repetitions: 50}
storeys: {SL: 8}
combinations:  # effects at each load's own design value
  beam: {SL: [20], TL: [10], W: [5]}
  column: {SL: [12, 12, 10, 10], W: [15], S: [6]}
