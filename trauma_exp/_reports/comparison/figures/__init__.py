"""The paper's figures, redrawn from our runs. Each gives None where the runs do not allow it."""
