#!/usr/bin/env bash
# deb.sh BUILD: makes the Debian package, unpacks it elsewhere, and has its command and both examples make a dance.
# Then it builds programs as they were written for release 0.1.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset TERPSI_WEIGHTS

cpack --config "$build/CPackConfig.cmake" -B package -D CPACK_DEBIAN_COMPRESSION_TYPE=zstd
dpkg-deb --field package/terpsi_*.deb Depends | grep libtorch
dpkg-deb --extract package/terpsi_*.deb "un packed"
prefix="$scratch/un packed/usr"
cp "$root/demo/song.opus" .

ln -s "$prefix/bin/terpsi" linked
./linked dance song.opus --duration 2 -o command.bvh -o command.html
grep -x "Frames: 60" command.bvh
if ldd linked | grep -E 'libtorch|libav|libceres'; then exit 1; fi
for language in c cpp; do
  cp -r "$root/examples/$language" .
  cmake -S $language -B $language/build -G Ninja -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
  cmake --build $language/build
  frames=$($language/build/dance song.opus $language.bvh 2>errors | cut -d ' ' -f 1) || { cat errors && exit 1; }
  grep -x "Frames: $frames" $language.bvh
done
if ldd cpp/build/dance | grep -E 'libtorch|libav|libceres'; then exit 1; fi

cmake -S "$root/tests/packages/released" -B released -G Ninja -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
cmake --build released
released/dance song.opus released.bvh
cmp released.bvh cpp.bvh
released/everything
