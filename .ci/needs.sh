# shellcheck shell=bash
# How a step asks for what it needs, so that a lack is named before anything is built.

lacks() {
    echo "error: this step needs $1" >&2
    exit 1
}

# need_command COMMAND PACKAGE
need_command() {
    command -v "$1" >/dev/null || lacks "\`$1\`, from the Debian package $2"
}

need_shared() {
    [[ -d $SHARED/suites ]] || lacks "the shared folder, which is not at $SHARED; SHARED names another place"
}

# has_shared_for PART: whether a part of a step can run. Only a step that was named may skip it.
has_shared_for() {
    if [[ ! -d $SHARED/suites && -n ${MAY_SKIP:-} ]]; then
        echo "skipped: $1, since the shared folder is not at $SHARED"
        return 1
    fi
    need_shared
}

# Sets QMOD to the binary under test.
need_qmod() {
    if [[ -z ${QMOD:-} ]]; then
        cargo build --locked --release
        QMOD=target/release/qmod
    fi
    [[ -x $QMOD ]] || lacks "a qmod binary, and $QMOD is none"
    QMOD=$(realpath "$QMOD")
    export QMOD
}

# need_python_packages FOLDER PACKAGE...: installs them in a virtual environment.
need_python_packages() {
    local folder=$1
    shift
    python3 -c 'import ensurepip' 2>/dev/null || lacks "Python's venv, from the Debian package python3-venv"
    python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
}
