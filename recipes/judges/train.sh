#!/usr/bin/env bash
# Makes the two models that `terpsi eval` scores with, as WORK/NAME/model.safetensors: train.sh DATA WORK
# DATA holds aistpp/, actions.tar.xz and cmu/, as docs/models/judges.md lists them. PYTHON needs the terpsi package.
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

prepare_sentences
"$terpsi" train text-evaluator --corpus "$work/text.corpus" --config "$recipe/evaluator.json" --threads 1 \
  -o "$work/text-evaluator"

# HDM05 and ACCAD name their clips as in "kickLFront1Reps": part the words. Long takes hold many actions
# under one title, so they are left out.
sed -E '/(HDM05 class|ACCAD file name)\r?$/ {
    h; s/^([^,]*,[^,]*,).*/\1/; x; s/^[^,]*,[^,]*,([^,]*),.*/\1/
    s/CartWheel/cartwheel/; s/[0-9]*(Reps|hops|Steps).*|T?[0-9]+$//
    s/([A-Z])/ \1/g; s/ L( |$)/ left\1/; s/ R( |$)/ right\1/; s/^ //
    H; x; s/\n//; s/$/,/
  }' "$work/actions/captions.csv" | awk -F, 'NR == 1 || $2 <= 12' >"$work/titles.csv"
mv "$work/titles.csv" "$work/actions/captions.csv"
cut -d, -f1 "$work/actions/captions.csv" "$recipe/../tm2d/captions.csv" >"$work/used.txt"
(cd "$work/actions" && find -- * -name '*.bvh' | grep -vxFf ../used.txt | xargs -r rm)

# The folder of tm2d's recipe adds its cuts, and holds out the takes that tm2d was not shown.
"$terpsi" prepare "$data/aistpp" "$work/in_place" "$work/actions" "$recipe/../tm2d" --clock seconds --rate 60 \
  --wordings "$recipe/../tm2d/wordings.csv" -o "$work/judges.corpus"
"$terpsi" train motion-predictor --corpus "$work/judges.corpus" --threads 1 -o "$work/motion-predictor"
