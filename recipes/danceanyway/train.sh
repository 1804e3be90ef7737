#!/usr/bin/env bash
# Makes weights/danceanyway.safetensors, as WORK/resting/model.safetensors: train.sh DATA WORK
# Or one of the short runs in ablations/, as WORK/NAME/model.safetensors: train.sh DATA WORK NAME
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

train_preset danceanyway "${3:-}"
[[ -z ${3:-} ]] || exit 0

# The preset sees too little stillness to stand at rest in a silence.
"$terpsi" train danceanyway --corpus "$work/dance.corpus" --threads 1 --config "$recipe/resting.json" \
  --from "$work/small/model.safetensors" --seed 1 -o "$work/resting"
