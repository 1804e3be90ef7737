#pragma once

#include "core/base/error.hpp"
#include "core/motion/skeleton/motion.hpp"

/// Motion as SMPL parameters, for research code. The body is the male template at zero shape.
namespace terpsi {

/// A .npz with AMASS's keys: Z up, SMPL-H's 156 pose values with the hands at rest, at the motion's rate.
void write_amass(const Path& file, const Motion& motion);

/// A pickle as AIST++ has them: Y up, at 60 fps.
void write_aist_pickle(const Path& file, const Motion& motion);

/// The same for a captured dancer, in a world where `scale` units make one of the body's metres.
void write_scaled_aist_pickle(const Path& file, const Motion& motion, double scale);

/// A pickle as EDGE writes them: Z up, at 30 fps, with the joint positions.
void write_edge_pickle(const Path& file, const Motion& motion);

}  // namespace terpsi
