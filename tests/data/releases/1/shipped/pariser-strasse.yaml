# Box girder viaduct of 1960 with all tendons coupled in one joint.
# A reconstruction: values marked "published" come from the fatigue dissertation, the others are
# chosen so that the joint opens under traffic on sunny days. Not an assessment of the real bridge.
format: 1
title: Pariser Straße 1, Düsseldorf (reconstruction)
opened: 1960
assessed: 2013
horizon_years: 200

site:
  latitude_deg: 51.23
  longitude_deg: 6.71
  elevation_m: 35
  axis_azimuth_deg: 135  # direction of +x, clockwise from north

temperature:
  weather:
    dwd_reference_year: 5  # region 5, station Essen; or  files: [a.epw, ...]

concretes:  # at 28 days, published
  B300: {mean_strength_mpa: 38, hardening_s: 0.38}
  B450: {mean_strength_mpa: 45, hardening_s: 0.38}

section:  # points are [y across, z down from the top of the concrete]
  surfacing_m: 0.08  # published
  parts:  # fitted to the published A = 4.723 m², z_s = 0.446 m and I = 1.056 m⁴
    deck:
      concrete: B300
      outline_m: [[-4.95, 0], [4.95, 0], [4.95, 0.337], [-4.95, 0.337]]
    trough:
      concrete: B450
      outline_m: [[-2.58, 0.337], [-2.255, 0.337], [-2.255, 1.28], [2.255, 1.28],
                  [2.255, 0.337], [2.58, 0.337], [2.58, 1.43], [-2.58, 1.43]]

girder:
  spans_m: [25.0, 32.2, 25.0, 25.31, 25.0, 19.9]

prestressing_steel:  # published
  modulus_mpa: 205000
  proof_strength_mpa: 850
  sn_curve: {knee_range_mpa: 120, knee_cycles: 1.0e+6, k1: 3, k2: 7}

prestress_loss:
  model: b3  # or en1992, or  table: [[service years, share lost], ...]
  relative_humidity: 0.8
  stressed_at_days: 14
  cement_kg_m3: 290
  water_cement_ratio: 0.5
  aggregate_cement_ratio: 6
  relaxation_1000h: 0.04

joints:
  X-XI:
    position_m: 88.4  # 6.2 m into the 25.31 m span, published
    permanent_moment_knm: 900  # sagging is positive
    secondary_moment_knm: 1100  # from the prestress at opening; it shrinks with the losses
    tendons:  # 28 bars, ten of them at 1.31 m, and the prestrain are published
      - {depth_m: 1.31, count: 10, area_mm2: 531, prestrain: 0.002175}
      - {depth_m: 0.95, count: 4, area_mm2: 531, prestrain: 0.002175}
      - {depth_m: 0.70, count: 4, area_mm2: 531, prestrain: 0.002175}
      - {depth_m: 0.45, count: 4, area_mm2: 531, prestrain: 0.002175}
      - {depth_m: 0.17, count: 6, area_mm2: 531, prestrain: 0.002175}
    rebar:
      - {depth_m: 1.38, count: 16, area_mm2: 113}

traffic:
  model: flm4
  mix: long-distance
  transverse_factor: 1.0
  lorries_per_year: {at_opening: 750000, growth_per_year: 15000}  # published
  lanes:  # one carriageway; a tenth of the lorries overtake
    - {share: 0.9, speed_km_h: 80}
    - {share: 0.1, speed_km_h: 88}
  history:
    days: 365
    seed: 1
    # Mean flows of lorries at count station 5171 on the A1 motorway in 2023 (data: BASt, CC BY 4.0).
    hourly: [0.47, 0.47, 0.49, 0.59, 0.86, 1.17, 1.33, 1.34, 1.34, 1.39, 1.44, 1.46,
             1.48, 1.46, 1.39, 1.31, 1.17, 1.00, 0.87, 0.72, 0.65, 0.56, 0.52, 0.50]
    weekly: [1.19, 1.35, 1.39, 1.35, 1.17, 0.39, 0.17]
    monthly: [0.95, 1.03, 1.09, 0.96, 1.04, 1.10, 0.96, 1.02, 1.04, 0.98, 1.04, 0.80]

uncertainty:  # published scatter; every mean is the value above
  samples: 10000
  seed: 1
  variables:  # "measured" is the scatter that a measurement would leave
    loss_scale: {distribution: normal, std: 0.10, measured: {std: 0.05}}
    prestrain: {distribution: normal, std: 0.0001, measured: {std: 0.00003}}
    tendon_modulus: {distribution: normal, std: 6150, measured: {std: 4900}}
    tendon_area: {distribution: normal, cov: 0.02, measured: {cov: 0.009}}
    tendon_depth: {distribution: normal, std: 0.005, measured: {std: 0.002}}
    sn_knee_range: {distribution: lognormal, std: 16}
    sn_k2: {distribution: lognormal, std: 0.5, measured: {std: 0.3}}
    concrete_strength.B300: {distribution: lognormal, std: 5, measured: {std: 4}}
    concrete_strength.B450: {distribution: lognormal, std: 5, measured: {std: 4}}
    concrete_modulus: {distribution: lognormal, cov: 0.15, measured: {cov: 0.05}}
    hardening_s: {distribution: normal, std: 0.038, measured: {std: 0}}
    part_width.deck: {distribution: normal, std: 0.30, measured: {std: 0.025}}
    joint_position: {distribution: normal, std: 0.10, measured: {std: 0.02}}
    gradient: {distribution: normal, std: 0.2}
    lorry_weight.1: {distribution: normal, cov: 0.1}
    lorry_weight.2: {distribution: normal, cov: 0.1}
    lorry_weight.3: {distribution: normal, cov: 0.1}
    lorry_weight.4: {distribution: normal, cov: 0.1}
    lorry_weight.5: {distribution: normal, cov: 0.1}
    traffic_growth: {distribution: normal, std: 10000, measured: {std: 0}}
  campaigns:  # the costs, in thousands of euros, are invented
    cut a tendon: {cost: 30, variables: [loss_scale, prestrain]}
    cores: {cost: 8, variables: [concrete_modulus, concrete_strength.B300, concrete_strength.B450, hardening_s]}
    steel tests: {cost: 25, variables: [tendon_modulus, tendon_area, sn_k2]}
    survey: {cost: 5, variables: [tendon_depth, part_width.deck, joint_position]}
    traffic counts: {cost: 3, variables: [traffic_growth]}
  budget: 45
