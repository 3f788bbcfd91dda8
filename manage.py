"""Set up a virtual environment beside this file, then run heurkit or its tests in it.

    python manage.py run configs/first.toml    any heurkit command
    python manage.py test                      the tests; further arguments go to pytest

It needs only Python 3.11 or later. HEURKIT_VENV names another place for the environment.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def prepared_python(extras: str) -> str:
    """The environment's Python, after installing whatever pyproject.toml now asks for."""
    folder = Path(os.environ.get("HEURKIT_VENV", ROOT / ".venv"))
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = folder / f"installed{extras}.toml", (ROOT / "pyproject.toml").read_bytes()
    if not (python.exists() and stamp.exists() and stamp.read_bytes() == wanted):
        print(f"Installing heurkit into {folder} ...", file=sys.stderr)
        if not python.exists():
            venv.create(folder, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e"]
        if subprocess.call([python, *install, f"{ROOT}{extras}"], stdout=sys.stderr):
            sys.exit("The installation failed; pip's message above says why.")
        stamp.write_bytes(wanted)
    return str(python)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("heurkit needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        command = [
            prepared_python("[test]"),
            "-m",
            "pytest",
            "-n2",
            "--dist=worksteal",
            *arguments[1:],
        ]
        os.chdir(ROOT)
    else:
        command = [prepared_python(""), "-m", "heurkit", *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main(sys.argv[1:])
