#!/usr/bin/env bash
# Fails if anything that a release offered in Java, R or Python is gone or has changed. The files in
# tests/released list those facts. With `record`, it adds today's to them: do that for each release.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C

surface() {
  local jars=(java/bridge/target/spcrossfit.jar java/spark/target/spcrossfit-spark.jar)
  case $1 in
    java)
      local spark
      spark=$(.venv/bin/python -c 'import pyspark; print(pyspark.__path__[0])')
      java -cp "${jars[0]}:${jars[1]}:$spark/jars/*" scripts/Surface.java "${jars[@]}"
      ;;
    r) Rscript scripts/surface.R ;;
    python) .venv/bin/python scripts/surface.py ;;
  esac | sort -u
}

status=0
for language in java r python; do
  released=tests/released/$language.txt
  today=$(surface "$language")
  if [[ ${1:-} == record ]]; then
    sort -u -o "$released" "$released" - <<<"$today"
  elif broken=$(comm -23 "$released" - <<<"$today") && [[ -n $broken ]]; then
    printf 'These no longer hold in %s:\n%s\n' "$language" "$broken" >&2
    status=1
  fi
done
exit "$status"
