"""An instance joins calls, sites and settings, and knows who can reach whom.

`reach` lists the sites in reach of each position; `demand` groups calls into the integer
program's regions; `instance` holds both, built on first use.
"""
