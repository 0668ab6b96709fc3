# Korea, January 1: 361 synthetic calls.
name: jan1
