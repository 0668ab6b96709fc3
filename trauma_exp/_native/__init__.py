"""Running native code well: compiled once, quiet, interruptible, and on two cores."""
