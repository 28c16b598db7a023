# Synthetic weather. Its header says +01:00, and is right.
extends: ../../../../../config/cases/hand-check.yaml
site: {latitude_deg: 51.2, longitude_deg: 7.5, axis_azimuth_deg: 90}
temperature:
  gradients: null
  weather:
    files: [{file: spring.epw, time_zone: UTC}]
