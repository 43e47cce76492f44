#!/bin/sh
# Runs every test: Rust, the Python package as a built wheel, the programs in compatibility/, and the report page
# in a browser. Sets up what they need in .venv and node_modules, and ends by saying what it skipped.
# Tests on real networks run if ACM_DATA names their folder.
set -eu
cd "$(dirname "$0")/.."
page=crates/acm-report/page

if ! cat scripts/requirements*.txt | cmp -s - .venv/installed.txt; then
    echo "Setting up Python in .venv" >&2
    python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check --no-compile --requirement scripts/requirements-dev.txt
    cat scripts/requirements*.txt >.venv/installed.txt
fi
if command -v npm >/dev/null && [ ! -d $page/node_modules ]; then
    npm --prefix $page ci --silent
fi
[ "${1:-}" != --set-up-only ] || exit 0

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
log=$scratch/log

# Shows a command's output and keeps it. A pipe alone would lose the command's status.
logged() {
    { "$@" || touch "$scratch/failed"; } | tee -a "$log"
    [ ! -e "$scratch/failed" ]
}

logged cargo test --locked --workspace -- ${ACM_DATA:+--include-ignored}
programs=$(cd "${CARGO_TARGET_DIR:-target}/debug" && pwd)
export ACM_BIN="$programs/acm"
PATH=$programs:$PATH compatibility/script.sh

.venv/bin/maturin build --quiet --locked --profile dev --interpreter .venv/bin/python --out "$scratch"
.venv/bin/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps "$scratch"/*.whl
logged .venv/bin/pytest --quiet -rfEs --color=no crates/acm-python/tests crates/acm-report/tests
.venv/bin/python compatibility/script.py
(cd scripts && logged ../.venv/bin/python -m pytest --quiet -rfEs --color=no)

if ! command -v npm >/dev/null; then
    echo "SKIPPED the report page's tests: they need Node.js" >>"$log"
elif ! browser=$(command -v "${CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome); then
    echo "SKIPPED the report page's tests: they need Chromium, on the path or named by CHROMIUM" >>"$log"
else
    CHROMIUM=$browser npm --prefix $page test
fi

skipped=$(sed -n -e 's/^test \(.*\) \.\.\. ignored/SKIPPED \1/' -e '/^SKIPPED/p' "$log")
if [ -z "$skipped" ]; then
    printf '\nAll tests passed, and none was skipped.\n'
else
    printf '\n======== THE TESTS THAT RAN PASSED, BUT THESE WERE SKIPPED ========\n%s\n' "$skipped"
    [ -n "${ACM_DATA:-}" ] || echo "Those on real networks need ACM_DATA: see datasets/README.md."
fi
