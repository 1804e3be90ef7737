#!/usr/bin/env bash
# Makes weights/tm2d.safetensors: train.sh DATA WORK
# DATA holds aistpp/ and music/, as docs/models/tm2d.md lists them. WORK is a new folder for the runs.
set -euo pipefail
data=$1
work=$2
recipe=$(dirname "$(readlink -f "$0")")
terpsi=$recipe/../../run

mkdir -p "$work"
tar -xf "$data/aistpp/in_place.tar.xz" -C "$work"
"$terpsi" prepare "$data/aistpp" "$work/in_place" "$data/music" -o "$work/corpus"

# Two runs, so that the prior learns the tokens of the 16-bit tokenizer that ships.
"$terpsi" train tm2d --corpus "$work/corpus" --preset small --threads 1 \
  --config "$recipe/tokenizer_only.json" -o "$work/tokenizer"
"$terpsi" train tm2d --corpus "$work/corpus" --preset small --threads 1 \
  --init "$work/tokenizer/model.safetensors" --from-stage prior -o "$work/prior"
