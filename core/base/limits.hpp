#pragma once

#include <cstddef>
#include <cstdint>

/// Input past one of these is refused before memory is set aside for it.
namespace terpsi::limits {

inline constexpr double kSeconds = 2 * 60 * 60;
inline constexpr std::size_t kFileBytes = std::size_t{2} << 30;
/// Of a model, checkpoint or corpus: those of the papers' sizes are larger than any other input.
inline constexpr std::uint64_t kTensorFileBytes = std::uint64_t{16} << 30;
inline constexpr std::size_t kJoints = 1024;
inline constexpr std::size_t kNesting = 256;
inline constexpr std::size_t kPromptCharacters = 2000;

}  // namespace terpsi::limits
