#!/usr/bin/env bash
# Builds all that a release has into build/release: the packages for amd64, arm64 and armhf, and for amd64 and arm64 the
# images of the gateway and of the Home Assistant app. Each is compiled in a clean root of that Debian release.
#
# usage: docker/release.sh bookworm|trixie [ARCHITECTURE...]

# shellcheck source=docker/roots.sh
source "$(dirname "$0")/roots.sh"

release=${1:-}
architectures=("${@:2}")
((${#architectures[@]})) || architectures=(amd64 arm64 armhf)
version=$(sed -n 's/^project(pvgate VERSION \([0-9.]*\).*/\1/p' CMakeLists.txt)
epoch=$(git -c safe.directory="$PWD" log -1 --format=%ct 2>/dev/null || date +%s)
out=build/release
mkdir -p $out

# package ARCHITECTURE FILE
package() {
    local triplet compiler=g++ in_tree=("${inside[@]}" env --chdir=/src "SOURCE_DATE_EPOCH=$epoch")
    triplet=$(dpkg-architecture -a "$1" --query DEB_HOST_GNU_TYPE 2>/dev/null)
    [[ $1 == amd64 ]] || compiler=g++-$triplet
    make_root "$release" --architectures="amd64,$1"
    copy_tree "$root/src"
    check "the libraries for $1 install" "${in_tree[@]}" "FOR_ARCHITECTURE=$1" ./run need
    check "and its compiler" "${in_tree[@]}" ./run need "$compiler" dpkg-dev
    check "pvgate compiles for $1 without a warning" "${in_tree[@]}" "PKG_CONFIG_LIBDIR=/usr/lib/$triplet/pkgconfig" sh -ec "
        cmake --preset release -DPVGATE_TESTS=OFF -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_CXX_COMPILER=$triplet-g++
        ninja -C build -j $(nproc) -k 0 pvgate"
    check "it is packed" "${in_tree[@]}" dpkg-architecture -a "$1" --command docker/package.sh
    cp "$root"/src/build/pvgate_*.deb "$2"
}

# images ARCHITECTURE PACKAGE: the Dockerfile's last stages, with the package in place of the one that compiles.
images() {
    local image stage
    make_root "$release" --architectures="$1"
    make_base "$1"
    rm -rf "$scratch/compiled" "$scratch/app"
    dpkg-deb --extract "$2" "$scratch/compiled"
    install -D "$scratch/compiled/usr/bin/pvgate" "$scratch/compiled/usr/local/bin/pvgate"
    dpkg-deb --field "$2" Depends | grep -oE '\blib[^ ,]+' >"$scratch/compiled/libraries"
    docker/home-assistant/assemble "$scratch/app" >/dev/null
    sed -i '/^FROM .* AS build$/,/^$/d' "$scratch/app/Dockerfile"
    for stage in gateway app; do
        image=pvgate
        [[ $stage == gateway ]] || image=pvgate-app
        check "the image $image builds for $1" "${buildah[@]}" bud --layers --pull-never --arch "$1" --target $stage --tag $image \
            --build-context "build=$scratch/compiled" --build-arg BASE=localhost/base --build-arg "BUILD_VERSION=$version" \
            --build-arg "BUILD_ARCH=${1/arm64/aarch64}" "$scratch/app"
        save $image "$out/${image}_${version}_${release}_$1.tar"
    done
    "${buildah[@]}" rmi --all >/dev/null
}

# save IMAGE FILE: as one layer, and without this machine's mirrors and proxies, which are of no use elsewhere.
save() {
    local container files
    container=$("${buildah[@]}" from --pull-never "localhost/$1")
    files=$("${buildah[@]}" mount "$container")
    rm -f "$files"/etc/apt/{sources.list,apt.conf.d/99mmdebstrap} "$files"/etc/{resolv.conf,hostname} "$2"
    "${buildah[@]}" commit --quiet --rm --squash "$container" "docker-archive:$2:$1:$version" >/dev/null
}

./run need dpkg-dev
emulate
use_buildah
for architecture in "${architectures[@]}"; do
    deb=$out/pvgate_${version}_${release}_$architecture.deb
    package "$architecture" "$deb"
    [[ $architecture == armhf ]] || images "$architecture" "$deb"
done
chown -R --reference=. $out
ls $out
