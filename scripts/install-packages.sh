#!/bin/sh
# install-packages.sh GROUP...   where a group is build, test, bench, fuzz, aarch64, deb, peers or lint
#
# Installs what the groups need and this machine lacks, given apt-get and root or passwordless sudo.
# Otherwise names the packages, and fails unless only LLVM is missing.
set -eu

llvm_package=llvm-19-dev

has_command() {
    command -v "$1" >/dev/null 2>&1
}

compiles_with() {
    printf '#include <stdio.h>\n#include <%s>\n' "$1" | ${CC:-cc} -E - >/dev/null 2>&1
}

has_library() {
    pkg-config --exists "$1" 2>/dev/null
}

# Any LLVM that cmake/Jit.cmake accepts will do.
has_llvm() {
    for config in "${LLVM_CONFIG:-llvm-config}" llvm-config-19 llvm-config-20 llvm-config-21 llvm-config-18 \
        llvm-config-17 llvm-config-16 llvm-config-15; do
        if has_command "$config" && [ "$("$config" --version | cut -d. -f1)" -ge 15 ] &&
            [ -f "$("$config" --includedir)/llvm-c/LLJIT.h" ]; then
            return 0
        fi
    done
    return 1
}

missing_from() {
    case $1 in
    build)
        compiles_with stdlib.h || echo gcc libc6-dev
        has_command objcopy || echo binutils
        has_command cmake || echo cmake
        has_command pkg-config || echo pkg-config
        has_library libpng || echo libpng-dev
        has_library zlib || echo zlib1g-dev
        has_library jansson || echo libjansson-dev
        has_library libedit || echo libedit-dev
        ;;
    test)
        has_command "${CXX:-c++}" || echo g++
        has_library cmocka || echo libcmocka-dev
        has_library mpfr || echo libmpfr-dev
        has_library mojoshader || echo libmojoshader-dev
        has_library libvkd3d-shader || echo libvkd3d-dev
        ;;
    bench)
        has_library sleef || compiles_with sleef.h || echo libsleef-dev
        has_library egl || echo libegl-dev
        has_library opengl || echo libopengl-dev
        ls /usr/share/glvnd/egl_vendor.d/*mesa*.json >/dev/null 2>&1 || echo libegl-mesa0
        find /usr/lib* -maxdepth 3 -name swrast_dri.so | grep -q . || echo libgl1-mesa-dri
        has_library libvkd3d-shader || echo libvkd3d-dev
        has_library mojoshader || echo libmojoshader-dev
        ;;
    deb)
        has_command dpkg-shlibdeps || echo dpkg-dev
        has_command file || echo file
        has_command git || echo git
        ;;
    peers)
        has_library libvkd3d-shader || echo libvkd3d-dev
        has_library mojoshader || echo libmojoshader-dev
        has_library osmesa || echo libosmesa6-dev
        has_library vulkan || echo libvulkan-dev
        ls /usr/share/vulkan/icd.d/lvp_icd*.json >/dev/null 2>&1 || echo mesa-vulkan-drivers
        ;;
    aarch64)
        has_command aarch64-linux-gnu-gcc || echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        has_command qemu-aarch64 || echo qemu-user
        ;;
    fuzz)
        if has_command clang; then
            ls "$(clang -print-resource-dir)"/lib/*/libclang_rt.fuzzer*.a >/dev/null 2>&1 || echo libclang-rt-dev
        else
            echo clang libclang-rt-dev
        fi
        ;;
    lint)
        for tool in clang-format clang-tidy shellcheck; do
            has_command $tool || echo $tool
        done
        ;;
    *)
        echo "install-packages.sh: there is no group '$1'; the groups are build, test, bench, fuzz, aarch64, deb, peers and lint" >&2
        exit 2
        ;;
    esac
}

can_install() {
    has_command apt-get && { [ "$(id -u)" -eq 0 ] || sudo -n true 2>/dev/null; }
}

apt_get() {
    set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@"
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo -n "$@"; fi
}

lists_updated=false

install_packages() {
    can_install || return 1
    echo "Installing $*"
    if ! $lists_updated; then
        # One broken source must not stop us: the others may have the packages.
        apt_get update || true
        lists_updated=true
    fi
    apt_get install -y --no-install-recommends "$@" >/dev/null
}

missing=
wants_llvm=false
for group; do
    missing="$missing $(missing_from "$group")"
    if [ "$group" = build ] && ! has_llvm; then
        wants_llvm=true
    fi
done

# shellcheck disable=SC2086 # a word for each package
set -- $missing
if [ $# -gt 0 ] && ! install_packages "$@"; then
    if $wants_llvm; then
        set -- "$@" $llvm_package
    fi
    echo "Swizzle needs packages that could not be installed from here. On Debian, run as root:" >&2
    echo "    apt-get install $*" >&2
    echo "On another system, install their equivalents. Then try again." >&2
    exit 1
fi
if $wants_llvm && ! install_packages $llvm_package; then
    echo "Note: without LLVM 15 or later ($llvm_package on Debian) there is no JIT; the interpreter runs everything." >&2
fi
