# Shared by the scripts beside it, which source it from the repository's root.

# The tests start hundreds of processes, and each would compile all that it imports.
unset PYTHONDONTWRITEBYTECODE

# need_packages COMMAND:PACKAGE...  Installs the Debian package of each command that is missing.
need_packages() {
    local missing=() pair
    for pair in "$@"; do
        PATH=$PATH:/usr/sbin command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
    done
    [ ${#missing[@]} -eq 0 ] || apt_install "${missing[@]}"
}

apt_install() {
    command -v apt-get >/dev/null || { echo "Please install: $*" >&2; exit 1; }
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    [ "$(id -u)" -eq 0 ] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    [ $# -eq 0 ] || "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

make_venv() {
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
        { echo "Python 3.11 or newer is needed as python3." >&2; exit 1; }
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    python3 -m venv --clear "$1"
}

fingerprint() { { pwd; cat pyproject.toml; } | cksum; }
outdated() { [ "$(cat "$1/.fingerprint" 2>/dev/null)" != "$(fingerprint)" ]; }
mark_current() { fingerprint >"$1/.fingerprint"; }

# The agent's environment, with the test tools.
need_venv() {
    outdated .venv || return 0
    make_venv .venv
    .venv/bin/pip install --quiet uv==0.13.8
    .venv/bin/uv pip install --quiet --python .venv --editable '.[demo]' --group test
    mark_current .venv
}

# new_venv_314 FOLDER  An empty environment on the Python that Home Assistant needs.
new_venv_314() {
    need_packages patchelf:patchelf
    local python
    python=$(scripts/python314 2>/dev/null) || { apt_install; python=$(scripts/python314); }
    .venv/bin/uv venv --quiet --clear --python "$python" "$1"
}

# Home Assistant's environment, for the integration's tests and its benchmark.
need_venv_ha() {
    outdated .venv-ha || return 0
    new_venv_314 .venv-ha
    .venv/bin/uv pip install --quiet --python .venv-ha --group home-assistant
    mark_current .venv-ha
}

# Node-RED, for the example flow and as the benchmarks' peer.
need_node_red() {
    local version=4.1.18
    [ "$(cat .venv-node/.version 2>/dev/null)" != $version ] || return 0
    need_packages node:nodejs npm:npm
    npm install --silent --no-audit --no-fund --no-package-lock --prefix .venv-node node-red@$version
    echo $version >.venv-node/.version
}

# Aedes, a second broker for the agent's tests.
need_aedes() {
    local version=1.2.0
    [ "$(cat .venv-aedes/.version 2>/dev/null)" != $version ] || return 0
    need_packages node:nodejs npm:npm
    npm install --silent --no-audit --no-fund --no-package-lock --prefix .venv-aedes aedes@$version
    echo $version >.venv-aedes/.version
}

# The linter and the type checker of the JavaScript, and the check of the pages for accessibility.
need_js_tools() {
    local tools=(eslint@10.16.0 @eslint/js@10.0.1 globals@17.14.0 typescript@7.0.2 axe-core@4.14.1)
    [ "$(cat .venv-js/.version 2>/dev/null)" != "${tools[*]}" ] || return 0
    need_packages node:nodejs npm:npm
    npm install --silent --no-audit --no-fund --no-package-lock --prefix .venv-js "${tools[@]}"
    echo "${tools[*]}" >.venv-js/.version
}

# For screenshots with Korean and emoji in them.
need_fonts() {
    dpkg -s fonts-nanum fonts-noto-color-emoji >/dev/null 2>&1 ||
        apt_install fonts-nanum fonts-noto-color-emoji
}
