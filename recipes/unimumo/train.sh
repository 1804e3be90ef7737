#!/usr/bin/env bash
# Makes weights/unimumo.safetensors, as WORK/small/model.safetensors: train.sh DATA WORK
# DATA also holds unpaired.tar.xz.
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

tar -xf "$data/unpaired.tar.xz" -C "$work"
prepare_mixed paired "$work/unpaired" --pairs 1
"$terpsi" train unimumo --corpus "$work/paired.corpus" --threads 1 -o "$work/small"
