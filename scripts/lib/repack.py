"""Packs installed pure distributions into a folder of wheels, which can stand in for an index.

Usage: repack.py FOLDER NAME...
"""
import sys
from importlib.metadata import distribution
from pathlib import Path

from wheel.wheelfile import WheelFile

TAGS = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
for name in sys.argv[2:]:
    installed = distribution(name)
    site, stem = Path(str(installed.locate_file(""))), f"{name}-{installed.version}"
    # One that was installed as an egg has no list of its files, and another name for its metadata.
    packages = {name, *(installed.read_text("top_level.txt") or "").split()}
    metadata = {"METADATA": installed.read_text("METADATA") or installed.read_text("PKG-INFO"),
                "entry_points.txt": installed.read_text("entry_points.txt"), "WHEEL": TAGS}
    with WheelFile(folder / f"{stem}-py3-none-any.whl", "w") as wheel:
        for file in (file for package in packages for file in (site / package).rglob("*")):
            if file.is_file() and file.suffix != ".pyc":
                wheel.write(str(file), str(file.relative_to(site)))
        for entry, text in metadata.items():
            wheel.writestr(f"{stem}.dist-info/{entry}", text or "")
