#!/bin/sh
# install-mesa.sh BUILD
#
# Installs conda-forge's Mesa in BUILD/mesa, where the benchmarks look for a second peer. Without it they have
# only the system's Mesa, so this never fails. Remove the folder to get a newer version.
set -eu

prefix=$(cd "$1" && pwd)/mesa

if [ -d "$prefix/share/glvnd" ]; then
    exit
fi
if ! command -v micromamba >/dev/null 2>&1; then
    echo "Note: there is no micromamba to install conda-forge's Mesa; the system's is the only peer." >&2
    exit
fi
echo "Installing conda-forge's mesalib in $prefix"
if ! micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge mesalib; then
    rm -rf "$prefix"
    echo "Note: conda-forge's mesalib could not be installed; the system's Mesa is the only peer." >&2
fi
