#!/bin/sh
# Gets the real programs that some tests drive. Usage: install-programs.sh PYTHON
# A test whose program is still missing is skipped, and in CI it fails.

PATH=$PATH:/usr/sbin
has() { command -v "$1" >/dev/null; }
has_browser() {
    has "${CHROMIUM:-chromium-headless-shell}" || has chromium || has chromium-browser || has google-chrome
}

missing() {
    has_browser || echo chromium-headless-shell
    has "${FIREFOX:-firefox-esr}" || has firefox || echo firefox-esr
    has openssl || echo openssl
    has redis-server || echo redis-server
    has nginx || echo nginx-light
    has Rscript || echo r-base-core
}

# Asks a person at a terminal. Elsewhere, as in CI, it only says what it does.
agreed() {
    case $INSTALL in no) return 1 ;; esac
    echo "$1"
    if [ "$INSTALL" = yes ] || [ ! -t 0 ]; then
        echo "(make test INSTALL=no skips this, and the tests that need it.)"
        return 0
    fi
    printf "Go ahead? If not, the tests that need it are skipped. [y/N] "
    read -r answer
    case $answer in [yY]*) ;; *) INSTALL=no; return 1 ;; esac
}

if [ "$(id -u)" = 0 ]; then as_root=; elif [ -t 0 ]; then as_root=sudo; else as_root="sudo -n"; fi
packages=$(missing | xargs)
if [ -n "$packages" ] && has apt-get &&
    agreed "About to install these system packages with apt-get: $packages" &&
    $as_root apt-get update -qq; then
    for package in $packages; do
        echo "Installing $package"
        $as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$package" >/dev/null
    done
fi

if ! has_browser && agreed "About to download Playwright's Chromium, unless it is there." &&
    "$1" -m playwright install chromium; then
    has_browser() { true; }
fi
for package in $(missing); do
    echo "MISSING $package: the tests that need it will not run." >&2
done
