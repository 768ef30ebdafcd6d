import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import matplotlib
import pytest
from landscape import ROOT, fit

matplotlib.use("agg")
os.environ["PROJ_NETWORK"] = "OFF"  # conda turns it on, and PROJ would then fetch datum grids
os.environ["OMP_NUM_THREADS"] = "1"  # on a busy machine, scikit-learn's threads wait for each other


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def linear():
    return fit("a + z")


@pytest.fixture(scope="session")
def smooth():
    return fit("a + soil + s(z)")


@pytest.fixture
def python(tmp_path):
    """Starts a script in a new Python that has a temporary directory of its own."""
    started = []
    (tmp_path / "tmp").mkdir()

    def start(code, **environment):
        script = tmp_path / f"script{len(started)}.py"
        script.write_text(textwrap.dedent(code))
        paths = {"TMPDIR": str(tmp_path / "tmp"), "PYTHONPATH": str(Path(__file__).parent)}
        process = subprocess.Popen(
            [sys.executable, script],
            env={**os.environ, **paths, **environment},
            cwd=tmp_path,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def run_python(python):
    """Runs a script that must succeed in silence on standard error, and returns its output."""

    def run(code, **environment):
        process = python(code, **environment)
        output, errors = process.communicate(timeout=180)
        assert (process.returncode, errors) == (0, "")
        return output

    return run


@pytest.fixture(scope="session")
def rscript():
    """Runs R, from the repository's root. Without R's package, tests skip, except in CI."""

    def run(*arguments):
        command = ["Rscript", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)

    ready = "for (name in c('spcrossfit', 'terra', 'spatstat.data')) find.package(name)"
    if shutil.which("Rscript") is None or run("-e", ready).returncode != 0:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs R with spcrossfit and terra")

    def checked(*arguments):
        result = run(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return checked


@pytest.fixture(scope="session")
def spatstat_data(rscript, tmp_path_factory):
    """A directory with spatstat's bei, gorillas and clmfires, which may not be committed."""
    directory = tmp_path_factory.mktemp("spatstat") / "build" / "data"
    rscript("examples/export-data.R", directory, "bei", "gorillas", "clmfires")
    return directory
