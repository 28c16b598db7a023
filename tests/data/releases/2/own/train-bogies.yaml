extends: ../../../../../config/cases/crosswind-rail.yaml
vehicle_speeds_km_h: [160]
wind_speeds_m_s: [16]
methods: [form]
train:
  suspension:
    bogies: {frame_mass_kg: 5000}
risk: null
