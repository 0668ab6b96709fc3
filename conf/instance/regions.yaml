# For a sweep: half_year, ohio, colorado, taiwan, and 20 random ones.
name: regions
