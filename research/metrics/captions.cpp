#include "research/metrics/captions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace terpsi::metrics {
namespace {

constexpr Index kLongestGram = 4;
using Grams = std::map<Tokens, double>;

Grams grams_of(const Tokens& tokens) {
  Grams counts;
  for (Index length = 1; length <= kLongestGram; ++length) {
    for (Index first = 0; first + length <= std::ssize(tokens); ++first)
      counts[{tokens.begin() + first, tokens.begin() + first + length}] += 1;
  }
  return counts;
}

double value_in(const Grams& grams, const Tokens& gram) {
  const auto found = grams.find(gram);
  return found == grams.end() ? 0 : found->second;
}

double common_subsequence(const Tokens& one, const Tokens& other) {
  std::vector<int> above(other.size() + 1);
  std::vector<int> row = above;
  for (const std::string& token : one) {
    for (std::size_t at = 0; at < other.size(); ++at)
      row[at + 1] = token == other[at] ? above[at] + 1 : std::max(row[at], above[at + 1]);
    above.swap(row);
  }
  return above.back();
}

/// A sentence as CIDEr sees it.
struct WeighedGrams {
  Grams weights;
  std::array<double, kLongestGram> squared_norms{};
  double word_pairs = 0;  // its measure of length
};

WeighedGrams weigh(const Tokens& tokens, const Grams& cases_with, double cases) {
  WeighedGrams sentence{grams_of(tokens)};
  for (auto& [gram, weight] : sentence.weights) {
    if (gram.size() == 2) sentence.word_pairs += weight;
    weight *= std::log(cases / std::max(1.0, value_in(cases_with, gram)));
    sentence.squared_norms[gram.size() - 1] += weight * weight;
  }
  return sentence;
}

double likeness(const WeighedGrams& candidate, const WeighedGrams& reference) {
  constexpr double kLengthSigma = 6;
  double sum = 0;
  for (const auto& [gram, weight] : candidate.weights) {
    const double wanted = value_in(reference.weights, gram);
    if (wanted > 0)
      sum += std::min(weight, wanted) * wanted /
             std::sqrt(candidate.squared_norms[gram.size() - 1] * reference.squared_norms[gram.size() - 1]);
  }
  return sum / kLongestGram *
         std::exp(-std::pow((candidate.word_pairs - reference.word_pairs) / kLengthSigma, 2) / 2);
}

}  // namespace

BleuCounts& BleuCounts::operator+=(const BleuCounts& other) {
  for (Index order = 0; order < kLongestGram; ++order) {
    matched[order] += other.matched[order];
    proposed[order] += other.proposed[order];
  }
  length += other.length;
  reference_length += other.reference_length;
  return *this;
}

std::array<double, 4> BleuCounts::scores() const {
  // The published code's guard against zeros, which shows in the scores of short corpora.
  const auto ratio = [](double above, double below) { return (above + 1e-15) / (below + 1e-9); };
  const double brevity = std::exp(std::min(0.0, 1 - 1 / ratio(length, reference_length)));
  std::array<double, 4> values{};
  double product = 1;
  for (int order = 0; order < kLongestGram; ++order) {
    product *= ratio(matched[order], proposed[order]);
    values[order] = brevity * std::pow(product, 1.0 / (order + 1));
  }
  return values;
}

BleuCounts bleu_counts(const CaptionCase& item) {
  BleuCounts counts{.length = static_cast<double>(item.candidate.size()), .reference_length = INFINITY};
  const auto misfit = [&](double length) { return std::pair(std::abs(length - counts.length), length); };
  Grams allowed;
  for (const Tokens& reference : item.references) {
    for (const auto& [gram, count] : grams_of(reference)) allowed[gram] = std::max(allowed[gram], count);
    counts.reference_length =
        std::ranges::min(counts.reference_length, static_cast<double>(reference.size()), {}, misfit);
  }
  for (const auto& [gram, count] : grams_of(item.candidate)) {
    counts.proposed[gram.size() - 1] += count;
    counts.matched[gram.size() - 1] += std::min(count, value_in(allowed, gram));
  }
  return counts;
}

double rouge_l(const CaptionCase& item) {
  constexpr double kRecallWeight = 1.2 * 1.2;
  double precision = 0;
  double recall = 0;
  for (const Tokens& reference : item.references) {
    const double common = common_subsequence(item.candidate, reference);
    if (common == 0) continue;
    precision = std::max(precision, common / static_cast<double>(item.candidate.size()));
    recall = std::max(recall, common / static_cast<double>(reference.size()));
  }
  return precision > 0 ? (1 + kRecallWeight) * precision * recall / (recall + kRecallWeight * precision) : 0;
}

std::vector<double> cider(const std::vector<CaptionCase>& cases) {
  Grams cases_with;
  for (const CaptionCase& item : cases) {
    Grams present;
    for (const Tokens& reference : item.references) present.merge(grams_of(reference));
    for (const auto& [gram, count] : present) cases_with[gram] += 1;
  }
  const auto count = static_cast<double>(cases.size());
  std::vector<double> scores;
  for (const CaptionCase& item : cases) {
    const WeighedGrams candidate = weigh(item.candidate, cases_with, count);
    double sum = 0;
    for (const Tokens& reference : item.references)
      sum += likeness(candidate, weigh(reference, cases_with, count));
    scores.push_back(10 * sum / static_cast<double>(item.references.size()));
  }
  return scores;
}

}  // namespace terpsi::metrics
