"""The benchmark: `python -m experiments.benchmark [PART ...]`. Run it on an idle machine."""
