extends: ../../../../../config/cases/crosswind-rail.yaml
vehicle_speeds_km_h: [160]
wind_speeds_m_s: [16]
methods: [form]
train: {mass_kg: 42000}
risk: null
