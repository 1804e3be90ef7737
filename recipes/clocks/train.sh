#!/usr/bin/env bash
# Trains tm2d on each clock at the same cost, as WORK/{beats,seconds}/model.safetensors: train.sh DATA WORK
# DATA holds aistpp/ and music/, as docs/models/tm2d.md lists them. An unfinished run is continued.
set -euo pipefail
data=$1
work=$2
recipe=$(dirname "$(readlink -f "$0")")
terpsi=${TERPSI:-$recipe/../../build/bin/terpsi}

train() {
  local clock=$1 resume=()
  [[ -f $work/$clock.corpus ]] ||
    "$terpsi" prepare "$data/aistpp" "$work/in_place" "$data/music" --clock "$clock" -o "$work/$clock.corpus"
  [[ ! -f $work/$clock/checkpoint.safetensors ]] || resume=(--resume)
  "$terpsi" train tm2d --corpus "$work/$clock.corpus" --preset small --threads 1 -o "$work/$clock" "${resume[@]}"
}

mkdir -p "$work"
tar -xf "$data/aistpp/in_place.tar.xz" -C "$work"
train beats &
train seconds
wait $!
