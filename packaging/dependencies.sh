# shellcheck shell=bash
# How ./dev gets its tools and libraries: from Debian's packages, or from conda-forge without root.
# It sets $root before it reads this file.
: "${root:?}"
conda_prefix=$root/.conda/env

# listed FILE GROUP...
listed() {
    local group
    for group in "${@:2}"; do sed -n "s/^$group: //p" "$root/packaging/$1"; done | tr ' ' '\n'
}

missing_debian_packages() {
    local package
    for package in $(listed packages.txt "$@"); do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            echo "$package"
    done
}

# Only those who are in one of sudo's groups are asked for a password.
can_use_apt() {
    command -v apt-get >/dev/null || return 1
    ((EUID == 0)) && return
    command -v sudo >/dev/null || return 1
    sudo -n true &>/dev/null && return
    [[ -t 0 && " $(id -nG) " =~ \ (sudo|admin|wheel)\  ]] && sudo -v
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Succeeds if the groups' Debian packages are installed or can be. If not, prints why.
debian_can_provide() {
    local missing
    mapfile -t missing < <(missing_debian_packages "$@")
    ((${#missing[@]})) || return 0
    if ! can_use_apt; then
        echo "Debian's packages cannot be installed here without apt-get and root"
        return 1
    fi
    as_root apt-get update -qq >&2
    apt-get install --simulate --no-install-recommends "${missing[@]}" >/dev/null && return
    echo "apt-get cannot install all the packages of packaging/packages.txt"
    return 1
}

install_from_debian() {
    local missing
    mapfile -t missing < <(missing_debian_packages "$@")
    ((${#missing[@]})) || return 0
    echo "installing ${missing[*]}" >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# The last two are for shells in which mamba and conda are functions.
conda_program() {
    local name
    for name in micromamba mamba conda "${MAMBA_EXE:-}" "${CONDA_EXE:-}"; do
        type -P "$name" && return
    done
    cat >&2 <<'END'
error: micromamba, mamba or conda is needed to build without root, and none is on the PATH.
micromamba is one file that needs no root: put it in ~/.local/bin, as described at
https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html
On a cluster, `module avail` may list conda or miniforge.
END
    return 3
}

# The environment notes what it was asked for, so that a second call needs no solver or network.
install_from_conda() {
    local asked=$conda_prefix/coevo-packages.txt wanted program action=create
    mapfile -t wanted < <(listed conda-packages.txt build "$@")
    if [[ ! -f $asked ]] || printf '%s\n' "${wanted[@]}" | grep -vxFf "$asked" >/dev/null; then
        program=$(conda_program) || return
        [[ -f $asked ]] && action=install
        [[ -f $asked ]] || rm -rf "$conda_prefix"
        echo "installing from conda-forge into $conda_prefix" >&2
        CONDA_PKGS_DIRS=${CONDA_PKGS_DIRS:-$root/.conda/packages} "$program" "$action" --yes \
            --quiet --prefix "$conda_prefix" --override-channels --channel conda-forge \
            "${wanted[@]}" >&2
        printf '%s\n' "${wanted[@]}" >>"$asked"
    fi
    export PATH=$conda_prefix/bin:$PATH PKG_CONFIG_PATH=$conda_prefix/lib/pkgconfig
    # What another environment or a cluster's modules have set is meant for their compilers.
    unset CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH \
        CMAKE_PREFIX_PATH CONDA_BUILD_SYSROOT
}
