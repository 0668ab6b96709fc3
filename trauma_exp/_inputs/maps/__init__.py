"""From an OpenStreetMap extract to the minutes of each drive, with no server and no network.

`routing.route` is the way in. From a `map_file`, `osm_file` reads the ways that `tags` opens to an
ambulance. `network` cuts them into stretches between junctions, `parts` says which lead anywhere,
`snapping` puts each position on the nearest of those, and `drives` searches backward from each
center. `survey` runs these steps, `cache` keeps what it found, and `review` puts it into words.
"""
