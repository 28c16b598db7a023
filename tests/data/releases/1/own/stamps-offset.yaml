# Synthetic weather. Its stamps keep +01:00 when summer time begins.
extends: ../../../../../config/cases/hand-check.yaml
site: {latitude_deg: 51.2, longitude_deg: 7.5, axis_azimuth_deg: 90}
temperature:
  gradients: null
  weather:
    files: [{file: stamps-offset.csv, time_zone: Europe/Berlin}]
