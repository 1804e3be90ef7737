#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "core/tensor/kernels.hpp"

namespace terpsi::test {

/// Runs `check(size)` on some sizes, with each instruction set that this processor has.
template <typename Check>
void on_every_instruction_set(Check check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    SCOPED_TRACE(kernels::instruction_set());
    for (const Index size : {1, 7, 16, 45, 100}) check(size);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace terpsi::test
