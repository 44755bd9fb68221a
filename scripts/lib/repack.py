"""Packs installed distributions into a folder of wheels, which can stand in for an index.

Usage: repack.py FOLDER NAME...
"""
import sys
from importlib.metadata import distribution
from pathlib import Path

from wheel.wheelfile import WheelFile

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
for name in sys.argv[2:]:
    installed = distribution(name)
    with WheelFile(folder / f"{name}-{installed.version}-py3-none-any.whl", "w") as wheel:
        for file in installed.files or []:
            if file.parts[0] != ".." and file.name != "RECORD" and file.suffix != ".pyc":
                wheel.write(str(file.locate()), str(file))
