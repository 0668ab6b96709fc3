"""Where to put trauma centers and air ambulances."""
