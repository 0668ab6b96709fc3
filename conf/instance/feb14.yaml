# Korea, February 14: 395 synthetic calls.
name: feb14
