#!/usr/bin/env bash
# For the scripts that build or try packages: a scratch folder, steps that say how they went, and clean Debian roots.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

((EUID == 0)) || fail "this makes Debian roots and namespaces, so run it with sudo"
./run need mmdebstrap debian-archive-keyring iproute2

# On disk, since a root is too large for a /tmp in memory.
scratch=$(mktemp -d /var/tmp/pvgate-packaging.XXXXXX)
chmod 755 "$scratch"
root=$scratch/root
declare -A running=()

clean_up() {
    local status=$? name log
    for name in "${!running[@]}"; do stop "$name" KILL 2>/dev/null || true; done
    for log in "$scratch"/*.log; do
        if ((status != 0)) && [[ -s $log ]]; then tail -v -n 25 "$log" >&2; fi
    done
    findmnt --list --noheadings --output TARGET | { grep -F "$scratch/" || true; } | sort -r | xargs -r -n 1 umount
    rm -rf --one-file-system "$scratch"
    ((status != 0)) || echo "Passed in $SECONDS s."
}
trap clean_up EXIT
trap 'exit 130' INT TERM

# start NAME COMMAND...: runs it in the background as a process group, with its output in NAME.log.
start() {
    : >"$scratch/$1.log"
    set -m
    "${@:2}" >"$scratch/$1.log" 2>&1 </dev/null &
    running[$1]=$!
    set +m
}

# finish NAME: waits for it, and returns its status.
finish() {
    local pid=${running[$1]}
    unset "running[$1]"
    wait "$pid" 2>/dev/null
}

# stop NAME [SIGNAL]
stop() {
    kill "-${2:-TERM}" -- "-${running[$1]}" || true
    finish "$1" || true
}

# check CLAIM COMMAND...
check() {
    "${@:2}" >"$scratch/check.log" 2>&1 || fail "$1"
    echo "ok: $1"
}

# make_root RELEASE [MMDEBSTRAP FLAGS]: the essential packages and apt, from this machine's mirrors through its proxies.
make_root() {
    local release=$1 label uri sources=()
    [[ $release =~ ^(bookworm|trixie)$ ]] || fail "the release must be bookworm or trixie"
    [[ -n $(apt-get indextargets 'Origin: Debian') ]] || apt-get update -qq
    # shellcheck disable=SC2016 # apt expands these
    while read -r label uri; do
        case $label in
        Debian) sources+=("deb $uri $release main") ;;
        Debian-Security) sources+=("deb $uri $release-security main") ;;
        esac
    done < <(apt-get indextargets --format '$(LABEL) $(REPO_URI)' 'Origin: Debian' | sort -u -k 1,1)
    ((${#sources[@]})) || fail "this machine's apt has no Debian mirror"
    {
        apt-config dump | grep -iE '^Acquire::(https?::Proxy(::[^ ]+)?|Check-Valid-Until|Check-Date) ' || true
        echo 'Acquire::Languages "none";'
    } >"$scratch/apt.conf"
    rm -rf --one-file-system "$root"
    [[ ${sources[*]} != *https:* ]] || set -- "$@" --include=ca-certificates
    check "a clean Debian $release root is made" unshare --mount mmdebstrap --mode=root --variant=minbase \
        --aptopt="$scratch/apt.conf" --dpkgopt=force-unsafe-io "${@:2}" "$release" "$root" "${sources[@]}"
}

# copy_tree NEW-FOLDER: the sources, and nothing that has been built.
copy_tree() {
    mkdir "$1"
    tar -c --exclude=./build --exclude=./.git . | tar -x -C "$1"
}

# Lets the programs of other architectures run, under QEMU.
emulate() {
    ./run need qemu-user-static binfmt-support arch-test
    arch-test arm64 >/dev/null || update-binfmts --enable
    check "this machine can run arm64 programs" arch-test arm64
}

# use_buildah: "${buildah[@]}" then works with no engine, no registry and no trace outside the scratch folder.
use_buildah() {
    ./run need buildah
    export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker TMPDIR=$scratch
    buildah=(buildah --storage-driver vfs --root "$scratch/storage" --runroot "$scratch/runroot")
}

# make_base ARCHITECTURE: the root becomes the image localhost/base.
make_base() {
    local container
    container=$("${buildah[@]}" from scratch)
    "${buildah[@]}" add --quiet "$container" "$root" / >/dev/null
    "${buildah[@]}" config --arch "$1" --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
    "${buildah[@]}" commit --quiet --rm "$container" base >/dev/null
}

# "${inside[@]}" COMMAND runs in the root. Its mounts and processes are in namespaces that end with it.
# shellcheck disable=SC2016,SC2034
inside=(unshare --mount --pid --fork --kill-child sh -ec '
    mount -t proc proc "$0/proc"
    mount -t tmpfs shm "$0/dev/shm"
    mount -t devpts -o newinstance,ptmxmode=0666,mode=0620,gid=5 devpts "$0/dev/pts"
    mount --bind "$0/dev/pts/ptmx" "$0/dev/ptmx"
    chroot "$0" env -i HOME=/root PATH=/usr/local/bin:/usr/bin:/usr/sbin DEBIAN_FRONTEND=noninteractive \
        ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@"
    exit' "$root")
