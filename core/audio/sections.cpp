#include "core/audio/sections.hpp"

#include <algorithm>
#include <cmath>

#include "core/audio/features.hpp"
#include "core/audio/onsets.hpp"

namespace terpsi {
namespace {

constexpr Index kFewestBars = 4;
constexpr Index kMostBars = 16;
constexpr Index kQuarters = 4;

/// Mostly a row for each bar. Squared distances between rows of `texture` or `content` average about 2 in a
/// varied song, and less in an even one.
struct Bars {
  Matrix texture;  // which instruments play, and in what key
  Matrix content;  // what they play, with a row for each quarter of a bar
  Curve decibels;  // half by power, which is mostly the bass, and half by how full the spectrum is
};

/// For each bar, the means of `frames` over so many equal parts of it, side by side.
Matrix by_bar(const Matrix& frames, double fps, const std::vector<double>& edges, Index parts) {
  Matrix bars(std::ssize(edges) - 1, parts * frames.cols());
  for (Index bar = 0; bar < bars.rows(); ++bar) {
    const auto frame_at = [&](Index part) {
      const double share = static_cast<double>(part) / static_cast<double>(parts);
      return std::clamp(nearest_index(std::lerp(edges[bar], edges[bar + 1], share) * fps), Index{0},
                        frames.rows() - 1);
    };
    for (Index part = 0; part < parts; ++part) {
      const Index count = std::max<Index>(1, frame_at(part + 1) - frame_at(part));
      bars.block(bar, part * frames.cols(), 1, frames.cols()) =
          frames.middleRows(frame_at(part), count).colwise().mean();
    }
  }
  return bars;
}

/// Centred, and scaled to a mean squared length of `weight`. A spread under `audible` is not blown up.
Matrix scaled_bars(const Matrix& bars, float audible, float weight) {
  const Matrix centred = bars.rowwise() - bars.colwise().mean();
  // The median, or a few silent bars would make all the others look alike.
  const auto spread = static_cast<float>(quantile(Curve(centred.array().square().rowwise().mean()), 0.5));
  return centred * std::sqrt(weight / (static_cast<float>(bars.cols()) * (spread + audible * audible)));
}

Bars bars_between(const std::vector<double>& edges, const Matrix& timbre, const Matrix& chroma,
                  const Curve& loudness) {
  const auto levels = [&](Index parts) -> Matrix {
    return (by_bar(timbre, kTimbreFps, edges, parts).array() + 0.05F).log();
  };
  const auto beside = [](const Matrix& left, const Matrix& right) -> Matrix {
    return (Matrix(left.rows(), left.cols() + right.cols()) << left, right).finished();
  };
  const Matrix key = smooth(by_bar(chroma, kFeatureFps, edges, 1), 0.7);
  const Curve sones = by_bar(timbre.array().pow(0.6F), kTimbreFps, edges, 1).rowwise().mean();
  const Curve power = by_bar(Curve(Eigen::pow(10.0F, loudness.array() / 10)), kEnvelopeFps, edges, 1);
  const auto by_quarter = [](const Matrix& bars) -> Matrix {
    return Matrix::Map(bars.data(), kQuarters * bars.rows(), bars.cols() / kQuarters);
  };
  return {beside(scaled_bars(levels(1), 0.1F, 0.7F), scaled_bars(key, 0.05F, 0.3F)),
          beside(scaled_bars(by_quarter(levels(2 * kQuarters)), 0.1F, 0.5F),
                 scaled_bars(by_quarter(by_bar(chroma, kFeatureFps, edges, kQuarters)), 0.05F, 0.5F)),
          (20 / 0.6F * (sones.array() + 1e-3F).log10() + 10 * power.array().log10()) / 2};
}

/// What a section of so many bars costs, whatever is in it. Songs are mostly built of eights and fours.
float cost_of_length(Index bars) {
  if (bars % 8 == 0) return 1.5F;
  if (bars % 4 == 0) return 2;
  return bars % 2 == 0 ? 3.2F : 3.8F;
}

/// The first bar of each section, then the count of bars: the division with the least scatter within
/// sections.
std::vector<Index> section_bounds(const Matrix& texture) {
  const Index count = texture.rows();
  std::vector<float> totals(count + 1, INFINITY);
  std::vector<Index> firsts(count + 1);
  totals[0] = 0;
  for (Index end = 1; end <= count; ++end) {
    for (Index first = std::max<Index>(0, end - kMostBars); first < end; ++first) {
      // A song may open and close with any number of bars.
      const bool is_outer = first == 0 || end == count;
      if (end - first < (is_outer ? std::min<Index>(2, count) : kFewestBars)) continue;
      const auto bars = texture.middleRows(first, end - first);
      const Eigen::RowVectorXf mean = bars.colwise().mean();
      // Capped, so that one fill or break does not make a section.
      const float total = totals[first] + (bars.rowwise() - mean).rowwise().squaredNorm().cwiseMin(3).sum() +
                          cost_of_length(is_outer ? 4 : end - first);
      if (total >= totals[end]) continue;
      totals[end] = total;
      firsts[end] = first;
    }
  }
  std::vector<Index> bounds = {count};
  while (bounds.front() > 0) bounds.insert(bounds.begin(), firsts[bounds.front()]);
  return bounds;
}

/// How unlike the `bars` from `earlier` are those from `later`. Downbeats may be wrong, so they can slide by
/// a bar.
float unlikeness(const Matrix& content, Index earlier, Index later, Index bars) {
  const Index rows = kQuarters * bars;
  const auto own = content.middleRows(kQuarters * later, rows);
  float least = INFINITY;
  for (Index first = std::max<Index>(0, kQuarters * (earlier - 1)); first <= kQuarters * (earlier + 1);
       ++first)
    least = std::min(least, (content.middleRows(first, rows) - own).squaredNorm() / static_cast<float>(rows));
  return least;
}

/// A section takes the kind of the earlier one of its intensity that opens most like it.
void sort_into_kinds(std::vector<SongSection>& sections, const std::vector<Index>& bounds,
                     const Matrix& content) {
  constexpr float kAlike = 0.8F;
  constexpr double kAlikeInIntensity = 0.35;
  int kinds = 0;
  for (std::size_t own = 0; own < sections.size(); ++own) {
    float nearest = kAlike;
    sections[own].kind = kinds;
    for (std::size_t earlier = 0; earlier < own; ++earlier) {
      if (std::abs(sections[own].intensity - sections[earlier].intensity) > kAlikeInIntensity) continue;
      const Index bars =
          std::min({kFewestBars, bounds[own + 1] - bounds[own], bounds[earlier + 1] - bounds[earlier]});
      const float distance = unlikeness(content, bounds[earlier], bounds[own], bars);
      if (distance >= nearest) continue;
      nearest = distance;
      sections[own].kind = sections[earlier].kind;
    }
    if (sections[own].kind == kinds) ++kinds;
  }
}

/// The song's own range of loudness is stretched over 0 to 1, unless it is too narrow to hear.
void weigh_sections(std::vector<SongSection>& sections, const std::vector<Index>& bounds,
                    const Curve& decibels) {
  constexpr double kNarrowest = 3;
  constexpr double kWidest = 10;
  Curve levels(decibels.size());
  for (std::size_t index = 0; index < sections.size(); ++index) {
    const Index bars = bounds[index + 1] - bounds[index];
    levels.segment(bounds[index], bars)
        .setConstant(static_cast<float>(quantile(Curve(decibels.segment(bounds[index], bars)), 0.5)));
  }
  // Between median and mean, so that a song which is mostly at its fullest still has a top.
  const double median = quantile(levels, 0.5);
  const double usual = (median + levels.cwiseMax(static_cast<float>(median - kWidest)).mean()) / 2;
  const double above = std::max(quantile(levels, 0.95) - usual, kNarrowest / 2);
  const double below = std::clamp(usual - quantile(levels, 0.1), kNarrowest, kWidest);
  for (std::size_t index = 0; index < sections.size(); ++index) {
    const double excess = levels[bounds[index]] - usual;
    sections[index].intensity = std::clamp(0.5 + 0.5 * excess / (excess > 0 ? above : below), 0.0, 1.0);
  }
}

}  // namespace

std::vector<SongSection> find_sections(const Rhythm& rhythm, const Matrix& timbre, const Matrix& chroma,
                                       double seconds) {
  std::vector<double> edges = rhythm.beats.downbeats();
  std::erase_if(edges, [&](double time) { return time < 0 || time >= seconds; });
  if (std::ssize(edges) <= kFewestBars) return {{0, seconds}};
  const Bars bars = bars_between(edges, timbre, chroma, rhythm.loudness);
  const std::vector<Index> bounds = section_bounds(bars.texture);
  std::vector<SongSection> sections;
  for (std::size_t index = 0; index + 1 < bounds.size(); ++index)
    sections.push_back({edges[bounds[index]], edges[bounds[index + 1]]});
  sections.front().from = 0;
  sections.back().to = seconds;
  weigh_sections(sections, bounds, bars.decibels);
  sort_into_kinds(sections, bounds, bars.content);
  return sections;
}

}  // namespace terpsi
