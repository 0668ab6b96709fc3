"""Redraw the README's map and comparison: `python -m experiments.pictures [SWEEP_FOLDER]`

The comparison is that of `study=regions`, which is run unless its folder is given.
"""

import shutil
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path

import trauma_exp

_PICTURES = Path("docs", "pictures")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", type=Path, metavar="SWEEP_FOLDER")
    study = parser.parse_args().study
    _PICTURES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        trauma_exp.save(trauma_exp.solve(trauma_exp.load("half_year"), "search"), scratch)
        shutil.copyfile(Path(scratch, "map.png"), _PICTURES / "map.png")
        if study is None:
            study = Path(scratch, "study")
            sweep = ["study=regions", "hydra/launcher=joblib", f"hydra.sweep.dir={study}"]
            subprocess.run([sys.executable, "-m", "trauma_exp", *sweep], check=True)
        shutil.copyfile(study / "figures" / "profile.png", _PICTURES / "profile.png")


if __name__ == "__main__":
    main()
