# A SUBSTITUTE for the lorry of Wetzel's dissertation, most of whose data are not published. It is no real vehicle.
# The viaduct is invented; its wind is that of a test reference year of the North Sea coast.
format: 1
study: crosswind
title: A lorry on an exposed viaduct (substitute vehicle)
vehicle_speeds_km_h: [80, 60, 100]
wind_speeds_m_s: [10, 12, 14, 17, 20, 24]
wind_angles_deg: [0, -25, 25, 50]
methods: [line]
lorry:
  length_m: 8  # the sizes are assumed
  height_m: 3.5
  width_m: 2.5
  lane_margin_m: 0.5
  reference_area_m2: 9.5  # CALIBRATED to the published risk of an exposed site
  reference_length_m: 3
  body_mass_kg: 12487  # published, down to the driver; the roll spring and damper with their units corrected
  centre_above_axis_m: 1.15
  roll_stiffness_nm: 457000
  roll_damping_nm_s: 100000
  roll_friction_nm: 50
  friction: 1.0
  preview_s: 0.7
  gain_per_m: 0.75
  lag_s: 0.2
  chassis_mass_kg: 1813  # recalled from the benchmark lorry of Odenthal, Bünte and Ackermann, and not checked
  yaw_inertia_kg_m2: 34917
  roll_inertia_kg_m2: 24201
  to_front_axle_m: 1.95
  to_rear_axle_m: 1.54
  track_width_m: 1.86
  roll_axis_height_m: 0.68
  front_cornering_n: 582000
  rear_cornering_n: 783000
  vertical_stiffness_n_m: 928000  # fitted to the published heave and pitch modes
  vertical_damping_kg_s: 20200
  pitch_inertia_kg_m2: 32400
  aerodynamics:  # (7.9) to (7.13)
    roll: [[0, 0], [5, 0.0134], [10, 0.0526], [15, 0.1154], [20, 0.1979], [25, 0.2953], [30, 0.4021], [35, 0.5123],
      [40, 0.6205], [45, 0.7213], [50, 0.8104], [55, 0.8843], [60, 0.9408], [65, 0.9786], [70, 0.9975], [75, 0.9981],
      [80, 0.9818], [85, 0.9506], [90, 0.9068]]
    side: [[0, 0], [5, 0.1069], [10, 0.4212], [15, 0.9235], [20, 1.584], [25, 2.363], [30, 3.217], [35, 4.099],
      [40, 4.964], [45, 5.77], [50, 6.483], [55, 7.075], [60, 7.527], [65, 7.829], [70, 7.98], [75, 7.985],
      [80, 7.854], [85, 7.605], [90, 7.254]]
    lift: [[0, 0], [5, 0.0267], [10, 0.1053], [15, 0.2309], [20, 0.3959], [25, 0.5907], [30, 0.8042], [35, 1.025],
      [40, 1.241], [45, 1.443], [50, 1.621], [55, 1.769], [60, 1.882], [65, 1.957], [70, 1.995], [75, 1.996],
      [80, 1.964], [85, 1.901], [90, 1.813]]
    pitch: [[0, 0.0998], [5, 0.442], [10, 0.7281], [15, 0.9219], [20, 0.9992], [25, 0.9502], [30, 0.7816],
      [35, 0.5148], [40, 0.1837], [45, -0.1699], [50, -0.5018], [55, -0.7708], [60, -0.9438], [65, -0.9999],
      [70, -0.9329], [75, -0.7517], [80, -0.4791], [85, -0.1489], [90, 0.1987]]
    yaw: [[0, 0], [5, 0.5467], [10, 1.075], [15, 1.567], [20, 2.006], [25, 2.378], [30, 2.67], [35, 2.873],
      [40, 2.982], [45, 2.993], [50, 2.906], [55, 2.726], [60, 2.459], [65, 2.114], [70, 1.704], [75, 1.242],
      [80, 0.7439], [85, 0.2245], [90, -0.2995]]
variables:  # published
  friction: {distribution: normal, cov: 0.1}
  cross_slope: {distribution: normal, std: 0.0175}
  body_mass_kg: {distribution: normal, std: 250}
  centre_above_axis_m: {distribution: normal, cov: 0.1}
  air_density_kg_m3: {distribution: normal, cov: 0.05}
  roll_damping_nm_s: {distribution: normal, cov: 0.05}
  roll_stiffness_nm: {distribution: normal, cov: 0.05}
  roll_friction_nm: {distribution: normal, cov: 0.1}
  preview_s: {distribution: normal, cov: 0.05}
  gain_per_m: {distribution: normal, cov: 0.05}
  lag_s: {distribution: normal, cov: 0.05}
risk:
  climate: {dwd_reference_year: 1}
  route:
    viaduct: {length_m: 600, axis_azimuth_deg: 0}
  passages_per_year: 20000
  target_per_passage: 1.0e-4
