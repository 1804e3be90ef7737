#!/usr/bin/env bash
# Makes weights/danceanyway.safetensors, as WORK/small/model.safetensors: train.sh DATA WORK
# Or one of the short runs in ablations/, as WORK/NAME/model.safetensors: train.sh DATA WORK NAME
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

train_preset danceanyway "${3:-}"
