#include "core/motion/clocks/time_warp.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/base/error.hpp"

namespace terpsi {
namespace {

/// A bent move is two diagonal steps, then one along the query or the reference alone.
enum class WarpMove : std::uint8_t { kDiagonal, kAlongQuery, kAlongReference };

std::vector<std::array<Index, 2>> traced_path(const std::vector<WarpMove>& moves, Index columns, Index row,
                                              Index column) {
  std::vector<std::array<Index, 2>> points = {{row, column}};
  while (row > 0) {
    const WarpMove move = moves[row * columns + column];
    if (move != WarpMove::kDiagonal) {
      --(move == WarpMove::kAlongQuery ? row : column);
      points.push_back({row, column});
      points.push_back({--row, --column});
    }
    points.push_back({--row, --column});
  }
  std::ranges::reverse(points);
  return points;
}

}  // namespace

WarpPath warp_path(const Curve& query, const Curve& reference, PathEnd end, double bend_cost) {
  constexpr Index kReach = 4;  // rows of totals that a move can span
  const Index rows = query.size();
  const Index columns = reference.size();
  if (rows == 0 || columns == 0) throw Error("an empty sequence cannot be warped");
  const auto miss = [&](Index row, Index column) { return std::abs(double{query[row]} - reference[column]); };
  std::vector<WarpMove> moves(rows * columns);
  Eigen::ArrayXXd totals = Eigen::ArrayXXd::Constant(columns, kReach, INFINITY);
  totals(0, 0) = miss(0, 0);
  for (Index row = 1; row < rows; ++row) {
    totals.col(row % kReach) = INFINITY;
    for (Index column = (2 * row + 2) / 3; column < std::min(columns, 3 * row / 2 + 1); ++column) {
      double& best = totals(column, row % kReach);
      best = totals(column - 1, (row - 1) % kReach) + 2 * miss(row, column);
      const auto bend = [&](WarpMove move, Index from_row, Index from_column) {
        if (from_row < 0 || from_column < 0) return;
        const double total = totals(from_column, from_row % kReach) +
                             2 * miss(from_row + 1, from_column + 1) +
                             2 * miss(from_row + 2, from_column + 2) + miss(row, column) + bend_cost;
        if (total < best) std::tie(best, moves[row * columns + column]) = std::pair(total, move);
      };
      bend(WarpMove::kAlongQuery, row - 3, column - 2);
      bend(WarpMove::kAlongReference, row - 2, column - 3);
    }
  }
  const auto ends = totals.col((rows - 1) % kReach);
  Index last = columns - 1;
  if (end == PathEnd::kOpen)
    (ends /
     Eigen::ArrayXd::LinSpaced(columns, static_cast<double>(rows + 1), static_cast<double>(rows + columns)))
        .minCoeff(&last);
  if (!std::isfinite(ends[last]))
    throw Error("{} frames cannot be warped onto {} within 2/3 to 3/2 of their speed", rows, columns);
  return {ends[last], traced_path(moves, columns, rows - 1, last)};
}

}  // namespace terpsi
