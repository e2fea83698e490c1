# shellcheck shell=bash
# Sourced by the examples' scripts, with `root` set. Only the program writes to standard output, so it can be piped.
# shellcheck source=dependencies.sh
source "$root/cmake/dependencies.sh"

# usage: build_example TARGET SOURCE 'NEEDED...' [CMAKE_ARGUMENT...]
build_example() {
    local build=$root/build/$1
    use_conda_prefixes
    [ -f "$build/Makefile" ] && [ "$(cat "$build/arguments" 2>/dev/null)" = "${*:4}" ] &&
        cmake --build "$build" --target "$1" --parallel "$jobs" >"$build/log" 2>&1 && return 0
    # shellcheck disable=SC2086
    require $3
    echo "Building the example, which takes a few minutes the first time." >&2
    rm -rf "$build"
    mkdir -p "$build"
    echo "${*:4}" >"$build/arguments"
    { cmake -S "$2" -B "$build" -G "Unix Makefiles" "${@:4}" &&
        cmake --build "$build" --target "$1" --parallel "$jobs"; } >"$build/log" 2>&1 || { cat "$build/log" >&2 && return 1; }
}
