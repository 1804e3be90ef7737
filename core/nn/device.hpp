#pragma once

#include <string>

namespace terpsi {

/// Where a model's arithmetic is done, and how exactly.
struct Device {
  enum class Precision {
    kAuto,   ///< Mixed on a GPU that has bfloat16, and full otherwise.
    kFull,   ///< 32 bits throughout.
    kMixed,  ///< The shared layers multiply in bfloat16. Weights, sums, losses and codebooks keep 32 bits.
  };
  std::string name = "cpu";  ///< As LibTorch has it: "cpu", "cuda", "cuda:1" or "mps".
  Precision precision = Precision::kAuto;
};

}  // namespace terpsi
