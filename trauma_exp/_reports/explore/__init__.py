"""A page on which a planner changes a run's plan by hand, and sees at once what that does.

`explorer` answers the page's questions, `figures` words how a plan does, and `server` puts both
on loopback. The map is the report's.
"""
