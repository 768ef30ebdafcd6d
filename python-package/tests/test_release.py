"""What must stand in both packages is the same in both."""

import re

import pytest
from landscape import ROOT

import spcrossfit

R_FILES = ROOT / "r-package" / "inst"
SOHO = ROOT / "python-package" / "src" / "spcrossfit" / "soho"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ROOT / "python-package" / "NOTICE", R_FILES / "COPYRIGHTS"),
        *((path, R_FILES / "soho" / path.name) for path in sorted(SOHO.iterdir())),
    ],
)
def test_copies_are_equal(ours, theirs):
    assert ours.read_bytes() == theirs.read_bytes()


def test_every_version_is_that_of_the_pom():
    [version] = re.findall("<revision>(.*)</revision>", (ROOT / "pom.xml").read_text())
    assert spcrossfit.__version__ == version
    assert f"\nVersion: {version}\n" in (ROOT / "r-package" / "DESCRIPTION").read_text()
    assert f"\n## {version}\n" in (ROOT / "CHANGELOG.md").read_text()
