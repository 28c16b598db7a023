# Synthetic weather. Its stamps are in UTC, and say so.
extends: ../../../../../config/cases/hand-check.yaml
site: {latitude_deg: 51.2, longitude_deg: 7.5, axis_azimuth_deg: 90}
temperature:
  gradients: null
  weather:
    files: [{file: stamps-z.csv, time_zone: Europe/Berlin}]
