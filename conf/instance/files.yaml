# Your own tables: instance.calls=FILE instance.centers=FILE instance.heliports=FILE.
defaults:
  - file_settings  # every instance.* setting, from the reader's own list
  - _self_

name: files
