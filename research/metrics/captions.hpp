#pragma once

#include <array>
#include <string>
#include <vector>

/// Scores of captions, as the COCO caption evaluation computes them.
namespace terpsi::metrics {

using Tokens = std::vector<std::string>;

/// English text in lower-case Penn Treebank tokens ("doesn't" is "does", "n't"), without punctuation.
Tokens caption_tokens(std::string_view text);

struct CaptionCase {
  Tokens candidate;
  std::vector<Tokens> references;  ///< At least one.
};

/// What BLEU counts. The counts of a corpus are the sum of its cases'.
struct BleuCounts {
  std::array<double, 4> matched{}, proposed{};
  double length = 0;
  double reference_length = 0;  ///< Of the reference that is nearest in length.

  BleuCounts& operator+=(const BleuCounts& other);
  /// BLEU-1 to BLEU-4.
  [[nodiscard]] std::array<double, 4> scores() const;
};

BleuCounts bleu_counts(const CaptionCase& item);

double rouge_l(const CaptionCase& item);

/// CIDEr-D of each case, 0 to 10. Words are weighed by how rare they are among these cases' references.
std::vector<double> cider(const std::vector<CaptionCase>& cases);

}  // namespace terpsi::metrics
