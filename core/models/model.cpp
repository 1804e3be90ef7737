#include "core/models/model.hpp"

namespace terpsi {

Composition Model::compose(const MusicBrief& /*brief*/, const Conditions& /*conditions*/,
                           const Sampling& /*sampling*/, Random& /*random*/) const {
  throw Error("{} makes no music", spec().name);
}

std::optional<double> Model::choose_tempo(const std::string& /*text*/, Random& /*random*/) const {
  throw Error("{} makes no music", spec().name);
}

Sound Model::through_codec(const Recording& /*recording*/, double /*seconds*/) const {
  throw Error("{} makes no music", spec().name);
}

std::string Model::caption_music(const Recording& /*recording*/, double /*seconds*/) const {
  throw Error("{} makes no text", spec().name);
}

std::string Model::caption_motion(const Motion& /*motion*/) const {
  throw Error("{} makes no text", spec().name);
}

}  // namespace terpsi
