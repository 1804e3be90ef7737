#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "research/evaluation/folders.hpp"
#include "research/evaluation/job.hpp"

namespace terpsi::evaluation {
namespace {

using metrics::Vectors;

/// By bare_name(). A lone file is under "".
using VectorSet = std::map<std::string, Vectors>;

VectorSet read_vector_set(const Path& path) {
  VectorSet set;
  for (const Path& file : files_of(path, [](const Path& any) { return extension_of(any) == ".npy"; })) {
    const Array array = read_npy(file);
    about_file(file, [&] {
      if (array.shape.empty() || array.values.empty()) throw Error("it holds no vectors");
      const Index width = array.shape.back();
      const Matrix rows = Matrix::Map(array.values.data(), std::ssize(array.values) / width, width);
      require_finite(rows, "row");
      if (!set.empty() && set.begin()->second.cols() != width)
        throw Error("its vectors are {} wide, and those beside it {}", width, set.begin()->second.cols());
      if (!set.emplace(file == path ? "" : bare_name(file), rows.cast<double>()).second)
        throw Error("another file has the same name");
    });
  }
  if (set.empty()) throw FileError(path, "must be a .npy file, or a folder of them");
  return set;
}

/// With `as_pairs`, a file in a folder gives the mean of its rows.
Vectors rows_of(const VectorSet& set, bool as_pairs) {
  std::vector<Eigen::VectorXd> rows;
  for (const auto& [name, vectors] : set) {
    const Vectors own = as_pairs && !name.empty() ? Vectors(vectors.colwise().mean()) : vectors;
    for (Index row = 0; row < own.rows(); ++row) rows.emplace_back(own.row(row));
  }
  return metrics::stacked(rows);
}

std::array<Vectors, 2> read_both(const VectorFiles& paths, bool as_pairs) {
  const std::array sets = {read_vector_set(paths[0]), read_vector_set(paths[1])};
  for (int side = 0; side < 2 && as_pairs && !sets[0].contains("") && !sets[1].contains(""); ++side) {
    for (const auto& [name, vectors] : sets[side]) {
      if (!sets[1 - side].contains(name))
        throw FileError(paths[1 - side], "has no {}.npy to pair with that of {}", name, paths[side].string());
    }
  }
  std::array both = {rows_of(sets[0], as_pairs), rows_of(sets[1], as_pairs)};
  const bool fits =
      as_pairs ? both[0].rows() == both[1].rows() : std::min(both[0].rows(), both[1].rows()) >= 2;
  if (!fits || both[0].cols() != both[1].cols()) {
    throw FileError(paths[0], "is {} x {} and {} is {} x {}, but they need the same width and {}",
                    both[0].rows(), both[0].cols(), paths[1].string(), both[1].rows(), both[1].cols(),
                    as_pairs ? "as many rows" : "at least two rows each");
  }
  return both;
}

}  // namespace

void score_vectors(Job& job) {
  auto& scores = job.result.scores;
  const auto describe = [&](std::string_view key, const VectorFiles& paths, std::string_view how) {
    job.result.method.push_back(
        fmt::format("{}: {} against {}, {}.", key, paths[0].string(), paths[1].string(), how));
  };
  if (const auto& paths = job.request.frechet) {
    const auto [generated, real] = read_both(*paths, false);
    scores["frechet"] = {metrics::FrechetDistance(real).estimate(generated, job.random()), generated.rows()};
    job.check_sizes("frechet", generated.rows(), real.rows(), real.cols());
    describe("frechet", *paths, "not standardised");
  }
  if (const auto& paths = job.request.kl) {
    const auto [generated, real] = read_both(*paths, true);
    scores["kl"] = {metrics::bootstrap_mean(metrics::kl_divergences(generated, real), job.random()),
                    real.rows()};
    const auto reading = [](const Vectors& rows) {
      return metrics::are_probabilities(rows) ? "probabilities" : "logits";
    };
    describe("kl", *paths, fmt::format("read as {} and {}", reading(generated), reading(real)));
  }
  if (const auto& paths = job.request.cosine) {
    const auto [sounds, texts] = read_both(*paths, true);
    scores["cosine"] = {metrics::bootstrap_mean(metrics::cosines(sounds, texts), job.random()), texts.rows()};
    describe("cosine", *paths, "row by row");
  }
}

}  // namespace terpsi::evaluation
