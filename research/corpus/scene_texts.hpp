#pragma once

#include <string>

#include "core/base/random.hpp"

/// The texts of scenes that are made from other scenes.
namespace terpsi {

bool tells_speed(const std::string& text);
bool names_the_arms(const std::string& text);

std::string said_with_speed(const std::string& text, bool is_fast, Random& random);
/// `count` is 2 or 3.
std::string said_times(const std::string& text, int count, Random& random);
std::string said_in_turn(const std::string& first, const std::string& second, Random& random);
std::string said_together(const std::string& body, const std::string& arms, Random& random);

}  // namespace terpsi
