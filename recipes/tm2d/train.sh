#!/usr/bin/env bash
# Makes weights/tm2d.safetensors, as WORK/text_prior/model.safetensors: train.sh DATA WORK
# DATA holds aistpp/, music/ and actions.tar.xz, as docs/models/tm2d.md lists them. WORK is a new folder.
set -euo pipefail
data=$1
work=$2
recipe=$(dirname "$(readlink -f "$0")")
terpsi=$recipe/../../run

# train NAME CORPUS OPTION... makes the run WORK/NAME with the settings in NAME.json.
train() {
  "$terpsi" train tm2d --corpus "$work/$2" --threads 1 --config "$recipe/$1.json" -o "$work/$1" "${@:3}"
}

mkdir -p "$work"
tar -xf "$data/aistpp/in_place.tar.xz" -C "$work"
tar -xf "$data/actions.tar.xz" -C "$work"
dances=("$data/aistpp" "$work/in_place" "$data/music")
"$terpsi" prepare "${dances[@]}" -o "$work/dance.corpus"
"$terpsi" prepare "${dances[@]}" "$work/actions" -o "$work/mixed.corpus" \
  --captions "$recipe/captions.csv" --wordings "$recipe/wordings.csv"

# A run for each stage, so that a prior learns the tokens of a 16-bit tokenizer, like the one that ships.
train dance_tokenizer dance.corpus --preset small
train dance_prior dance.corpus --preset small --init "$work/dance_tokenizer/model.safetensors" --from-stage prior
train shared_tokenizer mixed.corpus --from "$work/dance_prior/model.safetensors"
train text_prior mixed.corpus --from "$work/shared_tokenizer/model.safetensors"
