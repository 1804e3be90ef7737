#include "core/models/mcm/backbone.hpp"

#include <cmath>

#include "core/base/text.hpp"
#include "core/nn/attention.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr double kUnseen = -1e4;

/// Queries, keys and values, each [batch, heads, length, head width].
class Projections : public nn::Block {
 public:
  Projections(const NetworkConfig& config, int source_width)
      : heads_(config.heads),
        query_(add<nn::Linear>("query", config.width, config.width, nn::Linear::Options{.gain = 0.5})),
        key_(add<nn::Linear>("key", source_width, config.width)),
        value_(add<nn::Linear>("value", source_width, config.width)) {}

  [[nodiscard]] std::array<Tensor, 3> forward(const Tensor& input, const Tensor& source) const {
    return {nn::split_heads(query_->forward(input), heads_), nn::split_heads(key_->forward(source), heads_),
            nn::split_heads(value_->forward(source), heads_)};
  }

 private:
  int heads_;
  std::shared_ptr<nn::Linear> query_, key_, value_;
};

/// A module of MWNet or MotionDiffuse. What it finds is scaled and shifted by the context (FiLM), and added.
class FilmModule : public Layer {
 public:
  explicit FilmModule(const NetworkConfig& config)
      : norm_(add<nn::LayerNorm>("norm", config.width)),
        film_(add<nn::Linear>("film", config.condition_width, 2 * config.width,
                              nn::Linear::Options{.gain = 0.3})),
        output_(add<nn::Linear>("output", config.width, config.width, nn::Linear::Options{.gain = 0})) {}

  [[nodiscard]] Tensor forward(const Tensor& hidden, const Context& context) const final {
    const Tensor found = find(norm_->forward(hidden), context);
    const auto film = film_->forward(context.vectors).chunk(2, 2);
    const Tensor scaled = ops::layer_norm(found, found.size(2)) * context.membership.bmm(film[0] + 1);
    return hidden + output_->forward(ops::silu(ops::baddbmm(scaled, context.membership, film[1])));
  }

 private:
  [[nodiscard]] virtual Tensor find(const Tensor& normed, const Context& context) const = 0;

  std::shared_ptr<nn::LayerNorm> norm_;
  std::shared_ptr<nn::Linear> film_, output_;
};

class FeedForwardModule : public FilmModule {
 public:
  explicit FeedForwardModule(const NetworkConfig& config)
      : FilmModule(config),
        expand_(add<nn::Linear>("expand", config.width, config.hidden)),
        contract_(add<nn::Linear>("contract", config.hidden, config.width)) {}

 private:
  [[nodiscard]] Tensor find(const Tensor& normed, const Context& /*context*/) const override {
    return contract_->forward(ops::gelu(expand_->forward(normed)));
  }

  std::shared_ptr<nn::Linear> expand_, contract_;
};

/// Within each group, every channel attends to the others, by how they go together over the window.
class ChannelAttention : public FilmModule {
 public:
  explicit ChannelAttention(const NetworkConfig& config)
      : FilmModule(config), projections_(add<Projections>("projections", config, config.width)) {}

 private:
  [[nodiscard]] Tensor find(const Tensor& normed, const Context& /*context*/) const override {
    const auto [queries, keys, values] = projections_->forward(normed, normed);
    const Tensor scores = ops::matmul(queries.transpose(2, 3), keys) / std::sqrt(queries.size(3));
    return nn::merge_heads(ops::matmul(values, scores.softmax(3).transpose(2, 3)));
  }

  std::shared_ptr<Projections> projections_;
};

/// Linear attention, which is MotionDiffuse's, takes a softmax of the queries and keys and none of the
/// scores.
class TimeAttention : public FilmModule {
 public:
  TimeAttention(const NetworkConfig& config, bool is_linear)
      : FilmModule(config),
        is_linear_(is_linear),
        projections_(add<Projections>("projections", config, config.width)),
        window_{config.reach, config.reach} {
    if (config.reach > 0 && !is_linear)
      distances_ = register_parameter("distances", nn::distance_table(config.heads, window_));
  }

 private:
  [[nodiscard]] Tensor find(const Tensor& normed, const Context& /*context*/) const override {
    const auto [queries, keys, values] = projections_->forward(normed, normed);
    if (is_linear_)
      return nn::merge_heads(
          ops::matmul(queries.softmax(3), ops::matmul(keys.softmax(2).transpose(2, 3), values)));
    const Index tokens = normed.size(1);
    return nn::attend(
        queries, keys, values,
        distances_.defined() ? nn::distance_bias(distances_, window_, tokens, tokens, 0) : ops::zeros({}));
  }

  bool is_linear_;
  std::shared_ptr<Projections> projections_;
  nn::Window window_;
  Tensor distances_;
};

/// Each token attends to the words of its own text.
class TextAttention : public FilmModule {
 public:
  TextAttention(const NetworkConfig& config, int text_width, bool is_linear)
      : FilmModule(config),
        is_linear_(is_linear),
        projections_(add<Projections>("projections", config, text_width)) {}

 private:
  [[nodiscard]] Tensor find(const Tensor& normed, const Context& context) const override {
    const Index words = context.words.size(2);
    const auto [queries, keys, values] = projections_->forward(normed, context.words.flatten(1, 2));
    const Tensor is_own = context.membership.repeat_interleave(words, 2).unsqueeze(1);
    if (!is_linear_) return nn::attend(queries, keys, values, kUnseen * (1 - is_own));
    const Tensor spread = keys.unflatten(2, {keys.size(2) / words, words}).softmax(3).flatten(2, 3);
    return nn::merge_heads(
        ops::matmul(ops::matmul(queries.softmax(3), spread.transpose(2, 3)) * is_own, values));
  }

  bool is_linear_;
  std::shared_ptr<Projections> projections_;
};

class ModuleChain : public Layer {
 public:
  ModuleChain(const NetworkConfig& config, std::string order, int text_width, bool is_linear) {
    constexpr std::size_t kMostModules = 16;
    std::ranges::replace(order, '/', ' ');
    const auto kinds = split(order);
    if (kinds.empty() || kinds.size() > kMostModules)
      throw Error("the setting 'network.order' must list 1 to {} modules", kMostModules);
    for (const auto kind : kinds) {
      const std::string label = fmt::format("module{}", chain_.size());
      if (kind == "CS") {
        chain_.push_back(add<ChannelAttention>(label, config));
      } else if (kind == "T") {
        chain_.push_back(add<TimeAttention>(label, config, is_linear));
      } else if (kind == "CA") {
        chain_.push_back(add<TextAttention>(label, config, text_width, is_linear));
      } else if (kind == "F") {
        chain_.push_back(add<FeedForwardModule>(label, config));
      } else {
        throw Error("the setting 'network.order' has '{}'; the modules are CS, T, CA and F", excerpt(kind));
      }
    }
  }

  [[nodiscard]] Tensor forward(const Tensor& hidden, const Context& context) const override {
    Tensor result = hidden;
    for (const auto& link : chain_) result = link->forward(result, context);
    return result;
  }

 private:
  std::vector<std::shared_ptr<Layer>> chain_;
};

/// MDM's: a post-norm transformer encoder layer. A slot's token and the tokens of its text see each other.
class EncoderLayer : public Layer {
 public:
  explicit EncoderLayer(const NetworkConfig& config)
      : projections_(add<Projections>("projections", config, config.width)),
        output_(add<nn::Linear>("output", config.width, config.width, nn::Linear::Options{.gain = 0.3})),
        expand_(add<nn::Linear>("expand", config.width, config.hidden)),
        contract_(add<nn::Linear>("contract", config.hidden, config.width, nn::Linear::Options{.gain = 0.3})),
        first_norm_(add<nn::LayerNorm>("first_norm", config.width)),
        second_norm_(add<nn::LayerNorm>("second_norm", config.width)) {}

  [[nodiscard]] Tensor forward(const Tensor& hidden, const Context& context) const override {
    const Tensor& own = context.membership;
    const Tensor by_slots =
        ops::cat({ops::eye(own.size(2)).expand({own.size(0), -1, -1}), own.transpose(1, 2)}, 2);
    const Tensor sees = ops::cat({by_slots, ops::constant_pad_nd(own, {0, own.size(1)}, 1)}, 1);
    const auto [queries, keys, values] = projections_->forward(hidden, hidden);
    const Tensor mixed = first_norm_->forward(
        hidden + output_->forward(nn::attend(queries, keys, values, kUnseen * (1 - sees.unsqueeze(1)))));
    return second_norm_->forward(mixed + contract_->forward(ops::gelu(expand_->forward(mixed))));
  }

 private:
  std::shared_ptr<Projections> projections_;
  std::shared_ptr<nn::Linear> output_, expand_, contract_;
  std::shared_ptr<nn::LayerNorm> first_norm_, second_norm_;
};

}  // namespace

Backbone::Backbone(const NetworkConfig& config, int text_width)
    : takes_slot_tokens_(config.backbone == "mdm") {
  for (int layer = 0; layer < config.layers; ++layer) {
    const std::string label = fmt::format("layer{}", layer);
    if (config.backbone == "mwnet") {
      layers_.push_back(add<ModuleChain>(label, config, config.order, text_width, /*is_linear=*/false));
    } else if (config.backbone == "motiondiffuse") {
      layers_.push_back(add<ModuleChain>(label, config, "T/CA/F", text_width, /*is_linear=*/true));
    } else if (config.backbone == "mdm") {
      layers_.push_back(add<EncoderLayer>(label, config));
    } else {
      throw Error("the setting 'network.backbone' must be mwnet, motiondiffuse or mdm, not '{}'",
                  excerpt(config.backbone));
    }
  }
}

}  // namespace terpsi::mcm
