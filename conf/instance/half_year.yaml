# Korea, January to June: 90,265 synthetic calls.
name: half_year
