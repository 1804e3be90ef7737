#!/usr/bin/env bash
# Makes weights/mcm.safetensors, as WORK/control/model.safetensors: train.sh DATA WORK
# DATA holds aistpp/, music/ and actions.tar.xz, as docs/models/tm2d.md lists them. WORK is a new folder.
set -euo pipefail
data=$1
work=$2
recipe=$(dirname "$(readlink -f "$0")")
terpsi=$recipe/../../run

# train NAME OPTION... makes the run WORK/NAME with the settings in NAME.json.
train() {
  "$terpsi" train mcm --corpus "$work/mixed.corpus" --threads 1 --config "$recipe/$1.json" -o "$work/$1" "${@:2}"
}

mkdir -p "$work"
tar -xf "$data/aistpp/in_place.tar.xz" -C "$work"
tar -xf "$data/actions.tar.xz" -C "$work"
"$terpsi" prepare "$data/aistpp" "$work/in_place" "$data/music" "$work/actions" -o "$work/mixed.corpus" \
  --captions "$recipe/../tm2d/captions.csv" --wordings "$recipe/../tm2d/wordings.csv"

train main
train turning --from "$work/main/model.safetensors" --seed 1
train control --init "$work/turning/model.safetensors" --from-stage control
