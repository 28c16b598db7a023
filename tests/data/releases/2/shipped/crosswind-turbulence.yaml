# The SUBSTITUTE train for ten minutes, by single gusts and in full turbulence, as in Table 6.2 of Wetzel's dissertation.
extends: crosswind-rail.yaml
title: Single gusts against full turbulence (substitute vehicle)
vehicle_speeds_km_h: [160]
wind_speeds_m_s: [16, 18]
scenarios: [embankment, full-turbulence]
records: 400
risk: null
