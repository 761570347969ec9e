"""Installing with pip, into a clean environment outside the checkout.

These download from the package index, so each runs only if HYPODESK_INSTALLS names it: wheel, git.
"""

import os
import subprocess
import venv

import pytest

from support.installed import Installation
from support.real_data import ROOT


def asked(way):
    wanted = way in os.environ.get("HYPODESK_INSTALLS", "")
    return pytest.mark.skipif(not wanted, reason=f"runs with HYPODESK_INSTALLS={way}")


@pytest.fixture
def pip(tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    apart = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = tmp_path / "env/bin/pip", "--quiet"
    return lambda *words: subprocess.run([*command, *words], check=True, cwd=tmp_path, env=apart)


@asked("wheel")
def test_the_wheel_runs_with_only_what_it_declares(pip, cli, tmp_path):
    pip("wheel", "--no-deps", ROOT)
    # As constraints, the lock fixes versions and installs nothing.
    pip("install", *tmp_path.glob("*.whl"), "--constraint", ROOT / "packaging/requirements.lock")
    Installation(tmp_path / "env/bin/hypodesk", tmp_path).check(cli)


@asked("git")
def test_the_last_commit_runs_with_the_newest_versions_that_it_allows(pip, cli, tmp_path):
    commit = subprocess.check_output(["git", "-C", ROOT, "rev-parse", "HEAD"], text=True).strip()
    pip("install", f"git+{ROOT.as_uri()}@{commit}")
    Installation(tmp_path / "env/bin/hypodesk", tmp_path).check(cli)
