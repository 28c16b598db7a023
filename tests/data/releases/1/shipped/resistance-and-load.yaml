# A reliability study of the user's own limit state. The exact failure probability is 3.725e-5.
format: 1
study: reliability
title: A resistance against a load
variables:
  r: {distribution: lognormal, mean: 300, std: 30}
  s: {distribution: normal, mean: 170, std: 20}
limit_state: r - s  # failure below zero; + - * / ** min max abs sqrt exp log sin cos pi
estimators: [form, sorm, monte-carlo, importance, line, directional, subset]
