#!/usr/bin/env bash
# Installs what the build needs and lacks: Debian packages, and a virtual environment in .venv.
# Usage: scripts/setup.sh system | venv
set -euo pipefail
cd "$(dirname "$0")/.."

# The project's R packages. Debian names each r-cran-NAME, in lower case.
r_packages=(rJava generics spatstat mgcv nnet sf terra stars ranger gbm broom jsonlite
  callr withr codetools testthat roxygen2 lintr pkgload remotes)

missing_r_packages() {
  if command -v Rscript >/dev/null; then
    Rscript -e 'p <- commandArgs(TRUE); writeLines(p[!nzchar(vapply(p, \(x) system.file(package = x), ""))])' \
      "${r_packages[@]}"
  else
    printf '%s\n' "${r_packages[@]}"
  fi
}

missing_debian_packages() {
  command -v javac >/dev/null || echo default-jdk-headless
  command -v mvn >/dev/null || echo maven
  command -v git >/dev/null || echo git
  command -v shellcheck >/dev/null || echo shellcheck
  command -v checkbashisms >/dev/null || echo devscripts # for R CMD check
  "${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || echo python3-venv
  command -v Rscript >/dev/null || echo r-base-dev
  missing_r_packages | tr '[:upper:]' '[:lower:]' | sed 's/^/r-cran-/'
}

system() {
  local missing admin=""
  missing=$(missing_debian_packages | xargs)
  [[ -n $missing ]] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Missing, by their Debian names: $missing. See docs/install.md." >&2
    exit 1
  fi
  if [[ $(id -u) != 0 ]]; then
    if ! command -v sudo >/dev/null; then
      echo "Run this as root first: apt-get install $missing" >&2
      exit 1
    fi
    admin=sudo
  fi
  echo "Installing $missing"
  $admin apt-get -qq update
  # shellcheck disable=SC2086 # One word for each package.
  $admin env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends $missing
}

venv() {
  [[ -x .venv/bin/pip ]] || "${PYTHON:-python3}" -m venv .venv
  .venv/bin/pip install --quiet --disable-pip-version-check --editable './python-package[all,dev,release]'
}

case ${1:-} in
  system) system ;;
  venv) venv ;;
  *)
    echo "Usage: $0 system | venv" >&2
    exit 2
    ;;
esac
