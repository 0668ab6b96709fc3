# Fits the overhead, speed and spread of trips to a log's observed minutes, and writes fitted.yaml.
defaults:
  - override /instance: files

question: calibrate
