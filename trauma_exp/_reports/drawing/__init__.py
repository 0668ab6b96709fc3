"""A result as pictures: `map` writes map.png, and `report` writes report.html.

Both draw the same `scene`: the plan, its calls and the land around them, on a flat sheet in km.
"""
