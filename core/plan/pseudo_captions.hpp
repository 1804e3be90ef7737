#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Captions for motion that has none, made from what is known of it.
namespace terpsi {

/// "a person does a vigorous krump dance", from a style and a Phrase's energy. With an empty style or an
/// energy below 0, the caption leaves that out.
std::string pseudo_caption(std::string_view style, double energy);

/// `words`, and after them those that the pseudo captions of `styles` add.
std::vector<std::string> with_pseudo_words(std::vector<std::string> words,
                                           const std::vector<std::string>& styles);

}  // namespace terpsi
