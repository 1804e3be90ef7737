#pragma once

#include <array>
#include <string_view>

#include "core/base/signal.hpp"

/// COCO's 17 body keypoints. Their tracks are frames x 51: x, y and z of each, or NaN where it is missing.
namespace terpsi {

/// Nose, then left and right of eye, ear, shoulder, elbow, wrist, hip, knee and ankle.
inline constexpr int kKeypointCount = 17;
inline constexpr int kFirstLimbKeypoint = 5;

// clang-format off
inline constexpr std::array<std::string_view, kKeypointCount> kKeypointNames = {
    "nose", "left eye", "right eye", "left ear", "right ear", "left shoulder", "right shoulder", "left elbow",
    "right elbow", "left wrist", "right wrist", "left hip", "right hip", "left knee", "right knee",
    "left ankle", "right ankle"};
// clang-format on

using KeypointPair = std::array<Index, 2>;

/// Upper arms, forearms, thighs and shins, as (inner, outer) keypoints.
inline constexpr std::array<KeypointPair, 8> kKeypointBones = {
    {{5, 7}, {6, 8}, {7, 9}, {8, 10}, {11, 13}, {12, 14}, {13, 15}, {14, 16}}};

/// The median distance between two keypoints, or 0 if no frame has both.
double usual_length(const Matrix& keypoints, KeypointPair pair);

/// How many of the keypoints' units make one of SMPL's metres, by the length of the limbs. Throws if they
/// have none.
double keypoint_scale(const Matrix& keypoints);

/// Divided by keypoint_scale(), with gaps and wild points bridged, and smoothed. A keypoint that no frame has
/// stays NaN.
Matrix cleaned_keypoints(const Matrix& keypoints, double fps);

}  // namespace terpsi
