"""The simulated r itself: `anneal` pushes it up, and `ceiling` says how far it can go."""
