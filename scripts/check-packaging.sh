#!/usr/bin/env bash
# Installs both packages in each way that docs/install.md gives, and runs the main job from each
# outside the checkout. It needs the files of `make dist`. The git installs use the last commit.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
wheel=$(echo "$root"/dist/spcrossfit-*.whl)
tarball=$(echo "$root"/dist/spcrossfit_*.tar.gz)
python=$work/venv/bin/python
reference=""

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Makes a directory of links to every command on the PATH, except those named after it.
path_without() {
  local links=$work/$1 directory
  shift
  mkdir "$links"
  while read -r -d : directory; do
    # The first command of a name wins, as on the PATH, so ln's complaints about later ones go.
    [[ ! -d $directory ]] || ln -s "$directory"/* "$links" 2>/dev/null || true
  done <<<"$PATH:"
  (cd "$links" && rm -f -- "$@")
  echo "$links"
}

pip_install() {
  "$python" -m pip install --quiet --disable-pip-version-check "$@"
}

r_job() {
  R_LIBS=$1${R_LIBS:+:$R_LIBS} Rscript - "$1" <<'R'
library(spcrossfit)
stopifnot(dirname(find.package("spcrossfit")) == normalizePath(commandArgs(TRUE)))
data(bei, package = "spatstat.data")
fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
stopifnot(coef(fit) > 0.027, coef(fit) < 0.033, length(capture.output(summary(fit))) > 0)
cat(sprintf("%.8f %.8f\n", coef(fit), sqrt(vcov(fit))))
R
}

python_job() {
  "$python" - <<'PYTHON'
import sys
import spcrossfit
assert spcrossfit.__file__.startswith(sys.prefix)
fit = spcrossfit.fit("elev + s(grad)", points="bei/points.csv", window=(0, 0, 1000, 500),
                     covariates={"elev": "bei/elev.tif", "grad": "bei/grad.tif"}, seed=1)
assert str(fit.summary())
print(f"{fit.coef['elev']:.8f} {fit.se['elev']:.8f}")
PYTHON
}

# Every install must give the same estimate and standard error, and print nothing else.
check() {
  local label=$1 output
  shift
  output=$("$@" 2>&1) || fail "$label: $output"
  reference=${reference:-$output}
  [[ $output == "$reference" ]] || fail "$label gave '$output', not '$reference'"
  echo "ok: $label: $output"
}

quietly() {
  "$@" >log 2>&1 || fail "$*: $(cat log)"
}

# Runs the README's first example in a language, in an empty folder. It must print the interval.
readme_example() {
  local language=$1 code output
  shift
  code=$(awk -v start="\`\`\`$language" '$0 == start {on = 1; next} on && /^```/ {exit} on' "$root/README.md")
  output=$(cd "$(mktemp -d -p "$work")" && "$@" <<<"$code" 2>&1) || fail "README, $language: $output"
  [[ $output =~ pump\ +0\.076[0-9]*\ +0\.657 ]] || fail "README, $language, printed: $output"
  echo "ok: the README's $language example"
}

no_maven=$(path_without no-maven mvn)
no_java=$(path_without no-java mvn java javac)
quietly Rscript "$root/examples/export-data.R" . bei
mkdir r-tarball r-git
"${PYTHON:-python3}" -m venv venv

PATH=$no_maven quietly R CMD INSTALL --library=r-tarball "$tarball"
PATH=$no_maven check "R source tarball, no Maven" r_job "$work/r-tarball"
R_LIBS=$work/r-tarball${R_LIBS:+:$R_LIBS} readme_example r Rscript -

quietly Rscript -e 'remotes::install_git(commandArgs(TRUE), subdir = "r-package", lib = "r-git",
  git = "external", dependencies = FALSE)' "file://$root"
check "R from a git URL" r_job "$work/r-git"

PATH=$no_maven pip_install "$wheel"
quietly "$python" -c 'from spcrossfit import *'
readme_example python "$python" -
PATH=$no_maven pip_install "${wheel}[geo]"
PATH=$no_maven check "wheel, no Maven" python_job

message=$(JAVA_HOME='' PATH=$no_java python_job 2>&1) && fail "the job ran with no Java"
[[ $message == *"needs Java 17"* ]] || fail "with no Java, the message was: $message"
echo "ok: wheel, no Java: it says what to install"

PATH=$no_java pip_install "${wheel}[java]"
JAVA_HOME='' PATH=$no_java check "wheel with the java extra, no system Java" python_job

quietly "$python" -m pip uninstall --yes spcrossfit
pip_install "git+file://$root#subdirectory=python-package"
check "Python from a git URL" python_job
