#pragma once

#include "core/base/pretrained.hpp"
#include "core/nn/tensor.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// One of the tiny models that `transformers` saved.
inline Path hub_fixture(const Path& name) {
  return source_folder() / "tests/fixtures/hub" / name;
}

/// What `transformers` made with the model in `folder`.
inline nn::NamedTensors expected_of(const Path& folder) {
  nn::NamedTensors tensors;
  for (const auto& [name, array] : read_pretrained(folder / "expected", ""))
    tensors[name] = nn::to_tensor(array);
  return tensors;
}

/// It also goes into the test's report, as `name`.
inline double largest_miss(const std::string& name, const nn::Tensor& found, const nn::Tensor& expected) {
  const double miss =
      found.sizes() == expected.sizes() ? (found - expected).abs().max().item<double>() : INFINITY;
  testing::Test::RecordProperty(name, fmt::format("{:.1e}", miss));
  return miss;
}

}  // namespace terpsi::test
