#pragma once

#include <map>

#include "core/base/array.hpp"
#include "io/formats/motion_file.hpp"

/// Arrays that hold SMPL's rotations. Their names and shapes are in docs/formats.md.
namespace terpsi {

using NamedArrays = std::map<std::string, Array>;

/// Nothing unless they are AIST++'s, EDGE's, Lodge's or AMASS's.
std::optional<MotionFile> from_smpl_parameters(const NamedArrays& arrays);

/// Nothing unless a row is as wide as FACT's, Lodge's or FineDance's.
std::optional<MotionFile> from_rotation_rows(const Matrix& rows);

/// Frames per second, under any of its usual names.
std::optional<double> stated_rate(const NamedArrays& arrays);

}  // namespace terpsi
