#pragma once

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "research/capture/lens.hpp"
#include "research/capture/scene.hpp"

/// What the adjustment of cameras and the smoothing of tracks share. Residuals count in standard deviations.
namespace terpsi::capture {

/// A problem whose loss functions stay the caller's.
class LeastSquares {
 public:
  /// `Sizes` are the counts of residuals and then of each block's parameters.
  template <int... Sizes, typename Residual, typename... Blocks>
  void add(const Residual& residual, ceres::LossFunction* loss, Blocks*... blocks) {
    problem_.AddResidualBlock(new ceres::AutoDiffCostFunction<Residual, Sizes...>(new Residual(residual)),
                              loss, blocks...);
  }

  /// Stops when a step lowers the cost by less than the share `tolerance`. One thread gives the same bits
  /// each time.
  void solve(ceres::LinearSolverType solver, int most_steps, double tolerance) {
    ceres::Solver::Options options;
    options.linear_solver_type = solver;
    // SuiteSparse starts threads of its own, which make it ten times slower beside any other work.
    if (ceres::IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE))
      options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.max_num_iterations = most_steps;
    options.function_tolerance = tolerance;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    if (!summary.IsSolutionUsable()) throw Error("the views give no solution: {}", summary.message);
  }

 private:
  static ceres::Problem::Options problem_options() {
    ceres::Problem::Options options;
    options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    return options;
  }

  ceres::Problem problem_{problem_options()};
};

}  // namespace terpsi::capture
