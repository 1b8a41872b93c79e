#!/bin/sh
# Gets the real programs that some tests drive. Usage: install-programs.sh PYTHON
# A test whose program is still missing is skipped, and in CI it fails.

PATH=$PATH:/usr/sbin
has() { command -v "$1" >/dev/null; }
has_browser() { has "${CHROMIUM:-chromium}" || has chromium-browser || has google-chrome; }

missing() {
    has_browser || echo chromium
    has redis-server || echo redis-server
    has nginx || echo nginx-light
    has Rscript || echo r-base-core
}

[ "$(id -u)" = 0 ] || as_root="sudo -n"
if [ -n "$(missing)" ] && has apt-get && $as_root true 2>/dev/null; then
    $as_root apt-get update -qq
    for package in $(missing); do
        echo "Installing $package"
        $as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$package" >/dev/null
    done
fi

if ! has_browser && "$1" -m playwright install chromium; then
    has_browser() { true; }
fi
for package in $(missing); do
    echo "COULD NOT INSTALL $package: the tests that need it will not run." >&2
done
