"""Where instances come from: the built-in Korea scenario, or a user's files.

`load` turns either into a `Case`. Nothing below this package knows about Korea.
"""
