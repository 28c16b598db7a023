# An oscillator of the benchmark in Bayer (1999), under white noise.
format: 1
study: first-passage
title: Softening oscillator (Bayer's E2)
ground_motion: {white_noise_m2_s3: 0.0015, cutoff_rad_s: 30, lines: 50}
masses_kg: {mass: 1.0e+6}
elements:
  spring:
    kind: bilinear
    between: [ground, mass]
    stiffness_n_m: 30.0e+6
    damping_kg_s: 0.438e+6
    knee_m: 0.01
    second_stiffness_n_m: 0
responses:
  displacement: {mass: mass, highest_barrier_m: 0.1}
methods: [monte-carlo, spectral-importance, directional, subset]
convention: A
