#include "core/base/signal.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace terpsi {

Matrix smooth(const Matrix& rows, double sigma) {
  if (sigma < 0.2) return rows;
  const auto radius = nearest_index(std::ceil(3 * sigma));
  Curve kernel = Curve::LinSpaced(2 * radius + 1, static_cast<float>(-radius), static_cast<float>(radius));
  kernel = (kernel.array().square() / (-2 * sigma * sigma)).exp();
  kernel /= kernel.sum();
  Matrix result = Matrix::Zero(rows.rows(), rows.cols());
  if (rows.size() == 0) return result;
  // As one long curve, which is fast however few the columns are, and a piece at a time to stay in the cache.
  Matrix padded(rows.rows() + 2 * radius, rows.cols());
  padded << rows.topRows(1).replicate(radius, 1), rows, rows.bottomRows(1).replicate(radius, 1);
  constexpr Index kPiece = 2048;
  for (Index first = 0; first < result.size(); first += kPiece) {
    auto piece = Curve::Map(result.data() + first, std::min(kPiece, result.size() - first));
    for (Index tap = 0; tap < kernel.size(); ++tap)
      piece += kernel[tap] * Curve::Map(padded.data() + first + tap * rows.cols(), piece.size());
  }
  return result;
}

Curve running_min(const Curve& curve, int radius) {
  Curve result(curve.size());
  for (Index at = 0; at < curve.size(); ++at) {
    const Index first = std::max<Index>(0, at - radius);
    result[at] = curve.segment(first, std::min(curve.size(), at + radius + 1) - first).minCoeff();
  }
  return result;
}

Curve running_max(const Curve& curve, int radius) {
  return -running_min(-curve, radius);
}

Matrix sample_rows(const Matrix& rows, std::span<const double> positions) {
  Matrix result(positions.size(), rows.cols());
  const Index last = rows.rows() - 1;
  for (Index row = 0; row < result.rows(); ++row) {
    const double at = std::clamp(positions[row], 0.0, static_cast<double>(last));
    const auto low = static_cast<Index>(at);
    const auto weight = static_cast<float>(at - std::floor(at));
    result.row(row) = (1 - weight) * rows.row(low) + weight * rows.row(std::min(low + 1, last));
  }
  return result;
}

Matrix sample_rows_cubic(const Matrix& rows, std::span<const double> positions) {
  const Index last = rows.rows() - 1;
  Matrix result = Matrix::Zero(std::ssize(positions), rows.cols());
  for (Index row = 0; row < result.rows(); ++row) {
    const double at = std::clamp(positions[row], 0.0, static_cast<double>(last));
    const auto t = static_cast<float>(at - std::floor(at));
    const std::array<float, 4> catmull_rom = {t * (-1 + t * (2 - t)) / 2, 1 + t * t * (3 * t - 5) / 2,
                                              t * (1 + t * (4 - 3 * t)) / 2, t * t * (t - 1) / 2};
    for (Index tap = 0; tap < 4; ++tap) {
      result.row(row) +=
          catmull_rom[tap] * rows.row(std::clamp(static_cast<Index>(at) + tap - 1, Index{0}, last));
    }
  }
  return result;
}

Matrix standardised(const Matrix& rows) {
  Matrix result = rows.rowwise() - rows.cast<double>().colwise().mean().cast<float>().eval();
  const Eigen::RowVectorXf deviation = result.array().square().colwise().mean().sqrt().max(1e-4F);
  result.array().rowwise() /= deviation.array();
  return result;
}

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  const double at = share * static_cast<double>(values.size() - 1);
  const auto low = static_cast<std::size_t>(at);
  return std::lerp(values[low], values[std::min(low + 1, values.size() - 1)], at - std::floor(at));
}

double quantile(const Curve& values, double share) {
  return quantile(std::vector<double>(values.begin(), values.end()), share);
}

std::vector<double> steps(double first, double step, Index count) {
  std::vector<double> values(count);
  for (Index index = 0; index < count; ++index) values[index] = first + step * static_cast<double>(index);
  return values;
}

double smoothstep(double from, double to, double value) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

}  // namespace terpsi
