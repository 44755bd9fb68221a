"""What pip calls to build the package. setuptools packs it, and CMake compiles the module.

SMALE17_BUILD_DIR may name a build folder with SMALE17_BINDINGS on, whose objects are then reused.
"""
from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# Both are pure Python, so Debian's copies also serve a Python that is not Debian's.
if not all(map(find_spec, ("setuptools", "wheel"))):
    sys.path.append("/usr/lib/python3/dist-packages")

import setuptools  # noqa: E402
from setuptools.command.build_ext import build_ext  # noqa: E402

COMPILER_BYTES = 1_500_000_000


def jobs() -> str:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    fitting = max(1, min(cores, memory // COMPILER_BYTES))
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(fitting)


def working(program: str) -> str | None:
    """The first of that name on the PATH that runs.

    pip's cmake and ninja are Python scripts, and build isolation hides the modules of a venv's.
    """
    for folder in os.get_exec_path():
        if found := shutil.which(program, path=folder or os.curdir):
            with suppress(OSError):
                if subprocess.run([found, "--version"], capture_output=True).returncode == 0:
                    return os.path.abspath(found)
    return None


def generator() -> list[str]:
    ninja = working("ninja")
    return ["-GNinja", f"-DCMAKE_MAKE_PROGRAM={ninja}"] if ninja else []


def cmake(*arguments: object) -> None:
    program = working("cmake")
    if not program:
        sys.exit("smale17 needs cmake. docs/install.md lists the packages to install")
    if subprocess.run([program, *map(str, arguments)]).returncode != 0:
        sys.exit("smale17: the build failed. docs/install.md lists the packages that it needs")


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Any) -> None:
        reused = os.environ.get("SMALE17_BUILD_DIR")
        folder = Path(reused or self.build_temp)
        if not reused:
            cmake("-S", ".", "-B", folder, *generator(),
                  "-DSMALE17_BINDINGS=ON", "-DSMALE17_TESTS=OFF", "-DSMALE17_INSTALL=OFF",
                  f"-DPython_EXECUTABLE={sys.executable}")
        cmake("--build", folder, "--target", "smale17_python", "--parallel", jobs())
        full_path: Any = self.get_ext_fullpath  # untyped in some stubs of setuptools
        target = Path(full_path(extension.name))
        module = folder / "python" / "smale17" / target.name
        if not module.exists():
            sys.exit(f"smale17: there is no {module}. That folder was built for another Python")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(module, target)


def sources() -> list[str]:
    """What a source archive needs beside the Python files."""
    folders = ("bss", "solver", "python/core", "scripts/cmake")
    found = [str(file) for folder in folders for file in Path(folder).rglob("*") if file.is_file()]
    return ["CMakeLists.txt", "python/CMakeLists.txt", "python/packaging/backend.py", *found]


def run(command: str, flag: str, product: str, destination: str) -> str:
    """Runs a command of setuptools in a scratch folder, so that the checkout stays clean."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        out.mkdir()
        setuptools.setup(
            script_name="pyproject.toml",
            script_args=[command, flag, str(out)],
            options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
            package_dir={"": "python"},
            packages=setuptools.find_packages("python"),
            py_modules=["pytest_smale17"],
            package_data={"smale17": ["py.typed", "*.pyi"]},
            ext_modules=[setuptools.Extension("smale17._core", sources())],
            cmdclass={"build_ext": BuildWithCMake})
        made, = out.glob(product)
        os.makedirs(destination, exist_ok=True)
        shutil.move(made, os.path.join(destination, made.name))
        return made.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    return run("bdist_wheel", "--dist-dir", "*.whl", wheel_directory)


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: object = None) -> str:
    """Python then reads the checkout, and the compiled module is put beside its sources."""
    return run("editable_wheel", "--dist-dir", "*.whl", wheel_directory)


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    return [] if working("cmake") else ["cmake>=3.22", "ninja"]


get_requires_for_build_editable = get_requires_for_build_wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    return run("sdist", "--dist-dir", "*.tar.gz", sdist_directory)
