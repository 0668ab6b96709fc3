# Korea, January 9: 370 synthetic calls.
name: jan9
