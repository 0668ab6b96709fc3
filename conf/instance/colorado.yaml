# @package _global_
# Colorado, January to June: 9,050 synthetic calls; 4 centers, 4 helicopters, capacity 25.
instance:
  name: colorado
problem:
  capacity: 25
