# Taiwan, January to June: 42,535 synthetic calls; 6 centers, 5 helicopters, capacity 50.
name: taiwan
