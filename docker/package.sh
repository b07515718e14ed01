#!/usr/bin/env bash
# Packs build/pvgate into build/pvgate_VERSION_ARCHITECTURE.deb, for the Debian release that it was built on.
# For a program that is cross-compiled, run it through dpkg-architecture --command.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

if [[ ! -x build/pvgate ]]; then
    echo "There is no build/pvgate; use ./run package." >&2
    exit 1
fi
./run need dpkg-dev binutils

version=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' build/CMakeCache.txt)
architecture=$(dpkg-architecture --query DEB_HOST_ARCH)
# The same commit and program give the same package.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/pvgate
doc=$tree/usr/share/doc/pvgate

install -D --strip --strip-program "$(dpkg-architecture --query DEB_HOST_GNU_TYPE)-strip" build/pvgate "$tree/usr/bin/pvgate"
install -D -m 644 docker/pvgate.yaml "$tree/etc/pvgate/pvgate.yaml"
install -D -m 644 docker/pvgate.env "$tree/etc/pvgate/pvgate.env"
install -D -m 644 docker/pvgate.bash "$tree/usr/share/bash-completion/completions/pvgate"
install -D -m 644 docker/pvgate.zsh "$tree/usr/share/zsh/vendor-completions/_pvgate"
install -D -m 644 docker/pvgate.service "$tree/usr/lib/systemd/system/pvgate.service"
install -D -m 644 docker/pvgate.sysusers "$tree/usr/lib/sysusers.d/pvgate.conf"
install -D -m 644 docker/pvgate.1 "$tree/usr/share/man/man1/pvgate.1"
install -D -m 644 LICENSE "$doc/copyright"
cp -r --no-preserve=mode docs/. "$doc"
cat >"$doc/changelog" <<TEXT
pvgate ($version) unstable; urgency=medium

  * Version $version. The changes are in the history of the sources.

 -- $(sed -n 's/^Maintainer: //p' docker/debian/control)  $(date -uR -d "@$SOURCE_DATE_EPOCH")
TEXT
gzip -9n "$doc/changelog" "$tree/usr/share/man/man1/pvgate.1"
size=$(du -sk --apparent-size "$tree" | cut -f 1)

install -D -t "$tree/DEBIAN" docker/debian/{postinst,prerm,postrm}
install -m 644 docker/debian/conffiles "$tree/DEBIAN"
# dpkg-shlibdeps works only in what looks like a source package.
echo 'Source: pvgate' >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/pvgate/usr/bin/pvgate)
sed -e "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@SIZE@/$size/" \
    -e "s/@LIBRARIES@/${libraries#shlibs:Depends=}/" docker/debian/control >"$tree/DEBIAN/control"
(cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

package=build/pvgate_${version}_$architecture.deb
rm -f build/pvgate_*.deb
dpkg-deb --root-owner-group -Zxz --build "$tree" "$package" >/dev/null
echo "$package"
