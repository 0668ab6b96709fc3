"""What the two annealers share: the `moves` between layouts, and the state of a `walk`."""
