#include "core/audio/resampling.hpp"

#include <soxr.h>

#include <algorithm>
#include <cstdint>
#include <mutex>

#include "core/base/error.hpp"

namespace terpsi {

Resampler::Resampler(int from, int to, int channels, Quality quality)
    : ratio_(static_cast<double>(to) / from), channels_(channels) {
  if (from == to) return;
  // soxr designs its filters with tables that all threads share.
  static std::mutex designing;
  const std::lock_guard lock(designing);
  const soxr_quality_spec_t recipe =
      soxr_quality_spec(quality == Quality::kTwentyBits ? SOXR_HQ : SOXR_MQ, 0);
  soxr_error_t error = nullptr;
  filter_.reset(soxr_create(from, to, channels, &error, nullptr, &recipe, nullptr), soxr_delete);
  if (error != nullptr) throw Error("resampling failed: {}", error);
}

Samples Resampler::resample(Samples piece) {
  if (!filter_) return piece;
  const std::size_t given = piece.size() / channels_;
  const auto room =
      static_cast<std::size_t>(static_cast<double>(given) * ratio_ + soxr_delay(filter_.get())) + 2;
  made_.resize(std::max(made_.size(), room * channels_));
  std::size_t count = 0;
  if (soxr_error_t error = soxr_process(filter_.get(), piece.empty() ? nullptr : piece.data(), given, nullptr,
                                        made_.data(), room, &count))
    throw Error("resampling failed: {}", error);
  return {made_.data(), count * channels_};
}

std::vector<float> at_rate(Samples samples, int from, int to) {
  const auto length = static_cast<std::size_t>((std::uint64_t{samples.size()} * to + from - 1) / from);
  std::vector<float> result;
  result.reserve(length + 1);
  Resampler resampler(from, to, 1, Resampler::Quality::kSixteenBits);
  // In pieces, since soxr copies all that it is given.
  constexpr std::size_t kPiece = 1 << 14;
  for (bool has_ended = false; !has_ended;) {
    const Samples piece = samples.first(std::min(kPiece, samples.size()));
    const Samples made = resampler.resample(piece);
    result.insert(result.end(), made.begin(), made.end());
    samples = samples.subspan(piece.size());
    has_ended = piece.empty();
  }
  result.resize(length);
  return result;
}

std::vector<float> at_half_rate(Samples samples) {
  return at_rate(samples, 2, 1);
}

}  // namespace terpsi
