#include "core/models/danceanyway/encoders.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr double kLeak = 0.3;
constexpr int kMfccRows = 37;
constexpr int kChromaRows = 12;
constexpr int kBoneHops = 2;
constexpr int kPartHops = 1;

/// By the joints at which their bones end. The trunk and the head repeat one, to be as long as a limb.
constexpr int kBonesPerPart = 4;
constexpr std::array<std::array<Joint, kBonesPerPart>, 6> kParts = {
    {{kSpine1, kSpine2, kSpine3, kSpine3},
     {kNeck, kNeck, kHead, kHead},
     {kLeftCollar, kLeftShoulder, kLeftElbow, kLeftWrist},
     {kRightCollar, kRightShoulder, kRightElbow, kRightWrist},
     {kLeftHip, kLeftKnee, kLeftAnkle, kLeftFoot},
     {kRightHip, kRightKnee, kRightAnkle, kRightFoot}}};

/// The hips hang from the spine's first bone.
std::vector<int> bone_parents() {
  std::vector<int> parents;
  for (int joint = 1; joint <= bone_layout::kBones; ++joint)
    parents.push_back((joint == kLeftHip || joint == kRightHip ? kSpine1 : kParents[joint]) - 1);
  return parents;
}

Tensor bones_by_part() {
  std::vector<std::int64_t> bones;
  for (const auto& part : kParts) {
    for (const Joint joint : part) bones.push_back(joint - 1);
  }
  return ops::tensor(bones);
}

/// [nodes x groups, batch, rows, channels] to [nodes, batch, rows, groups x channels].
Tensor side_by_side(const Tensor& nodes, Index groups) {
  return nodes.unflatten(0, {-1, groups}).permute({0, 2, 3, 1, 4}).flatten(3);
}

/// Of `nodes`, [nodes, batch, rows, channels].
Tensor graph_convolution(const Tensor& nodes, const Tensor& graph, const nn::Linear& in_time) {
  const Tensor gathered =
      graph.transpose(0, 1).flatten(0, 1).mm(nodes.flatten(1)).unflatten(1, nodes.sizes().slice(1));
  const Tensor mixed = in_time.forward(side_by_side(gathered, graph.size(0)).flatten(0, 1));
  return ops::leaky_relu(mixed, kLeak).unflatten(0, {nodes.size(0), -1});
}

}  // namespace

Convolutions::Convolutions(const std::vector<int>& widths, const std::vector<int>& kernels) {
  for (std::size_t layer = 0; layer < kernels.size(); ++layer) {
    layers_.push_back(add<nn::Linear>(fmt::format("layer{}", layer), widths[layer], widths[layer + 1],
                                      nn::Linear::Options{.kernel = kernels[layer], .gain = 1.2}));
  }
}

Tensor Convolutions::forward(Tensor input) const {
  for (const auto& layer : layers_)
    input = layer->forward(layer == layers_.front() ? input : ops::leaky_relu(input, kLeak));
  return input;
}

AudioEncoder::AudioEncoder(const Config& config, const ModelSpec& spec, int chroma_width)
    : columns_(config.encoders.mfcc + chroma_width + (config.window.cues ? nn::CueReader::kColumns : 0)),
      reads_fact_(spec.music_features == FeatureSet::kFact35) {
  if (!reads_fact_ && spec.music_features != FeatureSet::kDanceAnyWay) {
    throw Error(
        "danceanyway cannot use the music features {}; prepare the corpus with --music-features danceanyway "
        "or fact35",
        name_of(spec.music_features));
  }
  const int channels = config.encoders.audio_channels;
  const std::vector kernels = {5, 5, 3, 3};
  mfcc_ = add<Convolutions>(
      "mfcc", std::vector{kMfccRows, channels, channels, channels, config.encoders.mfcc}, kernels);
  chroma_ = add<Convolutions>("chroma", std::vector{kChromaRows, channels, channels, channels, chroma_width},
                              kernels);
  if (config.window.cues) cues_ = add<nn::CueReader>("cues", std::ssize(spec.styles));
}

Tensor AudioEncoder::forward(const nn::Accompaniment& accompaniment) const {
  Tensor music = accompaniment.music;
  if (reads_fact_) {
    const Tensor first = music.narrow(2, 2, 13).diff(1, 2);
    music = ops::cat({music.narrow(2, 1, 14), first, first.diff(1, 2), music.narrow(2, 21, kChromaRows)}, 2);
  }
  std::vector<Tensor> parts = {mfcc_->forward(music.narrow(2, 0, kMfccRows)),
                               chroma_->forward(music.slice(2, kMfccRows))};
  if (cues_) parts.push_back(cues_->forward(accompaniment));
  return ops::cat(parts, 2);
}

Tensor spatial_partition(const std::vector<int>& parents, int hops) {
  const Index nodes = std::ssize(parents);
  Tensor adjacent = ops::eye(nodes);
  Tensor depths = ops::zeros({nodes});
  for (int node = 0; node < nodes; ++node) {
    if (parents[node] >= 0) adjacent[node][parents[node]].fill_(1);
    for (int above = parents[node]; above >= 0; above = parents[above]) depths[node] += 1;
  }
  adjacent = adjacent + adjacent.t();
  const Tensor is_inward = depths.unsqueeze(0) < depths.unsqueeze(1);
  std::vector<Tensor> groups = {ops::eye(nodes)};
  Tensor reached = groups.front();
  for (int hop = 1; hop <= hops; ++hop) {
    const Tensor ring = reached.mm(adjacent).clamp_max(1) - reached;
    reached = reached + ring;
    groups.insert(groups.end(), {ring * is_inward, ring * ~is_inward});
  }
  const Tensor all = ops::stack(groups);
  return all / all.sum(2, /*keepdim=*/true).clamp_min(1);
}

PoseEncoder::PoseEncoder(const EncoderConfig& config)
    : bone_graph_(spatial_partition(bone_parents(), kBoneHops)),
      part_graph_(spatial_partition({-1, 0, 0, 0, 0, 0}, kPartHops)) {
  const nn::Linear::Options in_time{.kernel = config.pose_kernel, .gain = 1.5};
  bones_ = add<nn::Linear>("bones", 3 * (2 * kBoneHops + 1), config.bone_channels, in_time);
  parts_ = add<nn::Linear>("parts", kBonesPerPart * config.bone_channels * (2 * kPartHops + 1),
                           config.part_channels, in_time);
  const int of_parts = static_cast<int>(kParts.size()) * config.part_channels;
  body_ = add<Convolutions>("body", std::vector{of_parts, config.pose, config.pose}, std::vector{5, 3});
}

Tensor PoseEncoder::forward(const Tensor& poses) const {
  const Tensor bones =
      graph_convolution(poses.unflatten(2, {-1, 3}).permute({2, 0, 1, 3}), bone_graph_, *bones_);
  const Tensor parts = graph_convolution(side_by_side(bones.index_select(0, bones_by_part()), kBonesPerPart),
                                         part_graph_, *parts_);
  return body_->forward(side_by_side(parts, parts.size(0))[0]);
}

}  // namespace terpsi::danceanyway
