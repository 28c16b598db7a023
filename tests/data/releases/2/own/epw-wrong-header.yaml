# Synthetic weather. Its header says UTC, and the key corrects it.
extends: ../../../../../config/cases/hand-check.yaml
site: {latitude_deg: 51.2, longitude_deg: 7.5, axis_azimuth_deg: 90}
temperature:
  gradients: null
  weather:
    files: [{file: wrong-header.epw, time_zone: "+01:00"}]
