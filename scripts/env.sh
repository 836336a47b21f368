# shellcheck shell=bash
# Source this file to get what the HiGHS build needs: cmake and libclang.
# Whatever the machine lacks is installed, without root, into $HANAN_TOOLS.

HANAN_TOOLS="${HANAN_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/hanan}"

# Usage: install_wheel FOLDER REQUIREMENT... Installs them, once. The rename keeps a broken download from counting.
install_wheel() {
    local folder="$HANAN_TOOLS/$1"
    [ -d "$folder" ] && return
    if ! python3 -m pip --version >/dev/null 2>&1; then
        echo "error: $1 is missing. Install it, or install Python 3 with pip and run this again." >&2
        return 1
    fi
    echo "installing ${*:2} into $folder" >&2
    mkdir -p "$HANAN_TOOLS" && rm -rf "$folder.part" &&
        PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --target "$folder.part" "${@:2}" &&
        mv "$folder.part" "$folder"
}

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || [ "$(uname)" = Darwin ] ||
        compgen -G '/usr/lib/llvm-*/lib/libclang.so*' >/dev/null ||
        compgen -G '/usr/lib*/libclang.so*' >/dev/null
}

if ! command -v cmake >/dev/null; then
    install_wheel cmake 'cmake>=3.24,<5' || return
    export PATH="$HANAN_TOOLS/cmake/cmake/data/bin:$PATH"
fi

if ! has_libclang; then
    install_wheel libclang 'libclang>=16,<19' || return
    export LIBCLANG_PATH="$HANAN_TOOLS/libclang/clang/native"
    # The wheel has no stddef.h; the C++ compiler does.
    BINDGEN_EXTRA_CLANG_ARGS="-isystem $("${CXX:-c++}" -print-file-name=include)"
    export BINDGEN_EXTRA_CLANG_ARGS
fi
