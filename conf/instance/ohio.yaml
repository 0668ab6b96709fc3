# @package _global_
# Ohio, January to June: 20,996 synthetic calls; 6 centers, 6 helicopters, capacity 25.
instance:
  name: ohio
problem:
  capacity: 25
