# Korea, July 8: 412 synthetic calls.
name: jul8
