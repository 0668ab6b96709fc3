"""These are the random steps between layouts that the program's local search and the search share.

`allowed` says which layouts and steps there are. `neighbor` makes one step on a `trial` layout, and
`metropolis` keeps the state that decides whether to accept it. Read `neighbor` first.
"""
