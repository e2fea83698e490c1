#!/usr/bin/env bash
# For a user who is not root, sudo may ask for a password exactly if there is a terminal. Both are pretended here.
set -euo pipefail
dependencies=$(dirname "${BASH_SOURCE[0]}")/../cmake/dependencies.sh
attempt="source '$dependencies'; id() { echo 1000; }; sudo() { echo sudo \"\$@\"; }; as_root install </dev/null"
export attempt
[[ $(SHELL=$BASH script -qec 'eval "$attempt"' /dev/null </dev/null) == "sudo install"* ]]
[[ $(setsid -w bash -c "$attempt") == "sudo -n install" ]]
