# The example with every kind of measurement, and the props of 1978. The cores and the cut tendon are published in
# the fatigue dissertation. Every record named `synthetic` is generated from the truth at the end of this file, and
# kept with the results, where it shows the form of such a file. Not an assessment of the real bridge.
extends: pariser-strasse.yaml
title: Pariser Straße 1, monitored (reconstruction, partly synthetic)

temperature:
  sensors_m: {deck: [0, 0.05], web: [2.42, 0.8], soffit: [0, 1.40]}

phases:
  - from_year: 1978
    name: props  # the year and the jacking force are published; place and stiffness are chosen
    props: [{position_m: 88.4, stiffness_kn_m: 40000, force_kn: 400}]

traffic:
  history: {days: 182}

uncertainty:
  campaigns: null
  budget: null

monitoring:
  cores:
    B450:
      year: 2013
      cores:
        - {diameter_mm: 113.4, height_mm: 171.9, strength_mpa: 75.9, modulus_mpa: 30553}
        - {diameter_mm: 113.5, height_mm: 171.5, strength_mpa: 73.1, modulus_mpa: 33608}
        - {diameter_mm: 113.1, height_mm: 171.7, strength_mpa: 66.8, modulus_mpa: 32035}
        - {diameter_mm: 113.5, height_mm: 171.3, strength_mpa: 71.2, modulus_mpa: 35250}
        - {diameter_mm: 113.2, height_mm: 161.7, strength_mpa: 76.9, modulus_mpa: 32665}
    B300:
      year: 2013
      cores:
        - {diameter_mm: 151.2, height_mm: 149.9, strength_mpa: 72.4, modulus_mpa: 30121}
        - {diameter_mm: 153.5, height_mm: 143.6, strength_mpa: 68.6, modulus_mpa: 31311}
        - {diameter_mm: 153.5, height_mm: 151.4, strength_mpa: 63.8, modulus_mpa: 33472}
        - {diameter_mm: 153.8, height_mm: 149.7, strength_mpa: 61.9, modulus_mpa: 42388}
        - {diameter_mm: 153.5, height_mm: 151.7, strength_mpa: 53.7, modulus_mpa: 34509}
        - {diameter_mm: 153.6, height_mm: 139.8, strength_mpa: 64.0, modulus_mpa: 31454}
        - {diameter_mm: 153.4, height_mm: 155.5, strength_mpa: 58.7, modulus_mpa: 29566}
  steel_tests: {modulus_mpa: synthetic, combine: bayes}
  survey:
    width_m: {deck: synthetic}
  fatigue_tests: {tests: synthetic}
  prestress:
    creep: {readings: synthetic, notional_size_m: 0.086, relative_humidity: 0.65}
    shrinkage: {readings: synthetic, notional_size_m: 0.02, relative_humidity: 0.65}
    readings: [{joint: X-XI, year: 2013, layer: 1, released_strain: 0.001065}]
    combine: bayes  # one tendon of 28 is weak evidence
  load_test:
    year: 2012
    vehicle: {axle_loads_kn: [120, 120, 120, 120], axle_gaps_m: [1.7, 2.0, 1.7]}
    deflections: synthetic
    strains: synthetic
    fit: [stiffness, props]
  counts: {files: [synthetic]}
  sensors:
    files: [{file: synthetic, time_zone: UTC}]
    channels: {deck: T1, web: T2, soffit: T3}
    calibrate: [asphalt.absorptivity]
    calibrate_until: 2001-06-28
  strain:
    files: [synthetic]
    channels: {G1: {joint: X-XI, layer: 1}}
  synthetic:
    seed: 1
    steel_modulus_mpa: 201000
    width_factor: 1.01
    knee_range_mpa: 125
    creep_factor: 1.1
    shrinkage_factor: 0.9
    stiffness_factor: 1.1
    prop_factor: 1.3
    transverse_factor: 1.05
    volume_factor: 0.9
    asphalt_absorptivity: 0.82
    weight_factor: 0.95
