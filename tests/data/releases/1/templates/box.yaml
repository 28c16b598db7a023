# A case to start from. The bridge is invented: replace every value with your own.
# Check it with `spanlife check bridge.yaml`; all keys are in spanlife's docs/case-file.md.
# x runs along the bridge from the first support, y across, z down from the top of the concrete.
format: 1
title: My bridge (invented values)
opened: 1966
assessed: 2026  # the remaining life counts from here
horizon_years: 150  # from the opening; a longer life is extrapolated

site:
  latitude_deg: 51.3
  longitude_deg: 9.5
  axis_azimuth_deg: 90  # direction of +x, clockwise from north

temperature:
  weather:
    dwd_reference_year: 7  # German region 1 to 15. Better, decades of records:  files: [a.epw, ...]
  # Or leave out weather and site, and give  gradients: [[K, share of the time], ...]

concretes:  # at 28 days
  B450: {mean_strength_mpa: 45, hardening_s: 0.25}

section:
  surfacing_m: 0.08  # asphalt
  parts:  # polygons of [y, z] that touch; use the effective widths
    box:
      concrete: B450
      outline_m: [[-6, 0], [6, 0], [6, 0.22], [3.1, 0.4], [2.8, 2.0], [-2.8, 2.0], [-3.1, 0.4], [-6, 0.22]]
      holes_m:
        - [[-2.6, 0.28], [2.6, 0.28], [2.35, 1.8], [-2.35, 1.8]]

girder:
  spans_m: [32, 40, 32]

prestressing_steel:
  modulus_mpa: 200000
  proof_strength_mpa: 1400
  # Stress ranges, at the coupler. Add  miner: original, elementary, haibach or consistent  for another rule.
  sn_curve: {knee_range_mpa: 110, knee_cycles: 1.0e+6, k1: 3, k2: 5}

prestress_loss:
  model: en1992  # or b3, which needs the concrete's recipe; or only  table: [[service years, share lost], ...]
  relative_humidity: 0.8
  stressed_at_days: 14
  relaxation_1000h: 0.04

joints:  # as many as you like
  first:
    position_m: 40.0
    # From your own model instead:  influence_line: line.csv  and  moment_per_kelvin_knm: 500
    permanent_moment_knm: 6200  # without prestress; sagging is positive
    secondary_moment_knm: 3000  # the statically indeterminate part of the prestress, before losses
    tendons:  # layers; area of one tendon; prestrain = stress after friction / modulus
      - {depth_m: 1.75, count: 6, area_mm2: 1200, prestrain: 0.0042}
      - {depth_m: 1.10, count: 4, area_mm2: 1200, prestrain: 0.0042}
      - {depth_m: 0.50, count: 2, area_mm2: 1200, prestrain: 0.0042}
    rebar:  # only bars that pass through the joint
      - {depth_m: 1.94, count: 24, area_mm2: 113}

traffic:
  model: flm4  # or flm3, or a list of {axle_loads_kn: [...], axle_gaps_m: [...]}
  mix: long-distance  # or medium-distance, local, guideline-long-distance, or a list of shares
  transverse_factor: 1.0  # the part of a lorry's moment that this section takes
  lorries_per_year: {at_opening: 300000, growth_per_year: 10000}
  # To simulate the traffic too, with lorries that meet, remove the # from the next four lines.
  # lanes:
  #   - {share: 0.5, direction: +x}
  #   - {share: 0.5, direction: -x}
  # history: {days: 365, seed: 1}

uncertainty:  # every mean is the value above; std is in its unit, cov is a share of it
  samples: 10000
  seed: 1
  variables:  # "measured" is the scatter that a measurement would leave
    loss_scale: {distribution: normal, std: 0.15, measured: {std: 0.05}}
    prestrain: {distribution: normal, cov: 0.04, measured: {cov: 0.015}}
    permanent_moment: {distribution: normal, cov: 0.05, measured: {cov: 0.02}}
    concrete_modulus: {distribution: lognormal, cov: 0.15, measured: {cov: 0.05}}
    sn_knee_range: {distribution: lognormal, cov: 0.13}
    gradient: {distribution: normal, std: 0.3, measured: {std: 0.1}}
    traffic_volume: {distribution: lognormal, cov: 0.2, measured: {cov: 0.05}}
    miner_limit: {distribution: lognormal, cov: 0.3}
