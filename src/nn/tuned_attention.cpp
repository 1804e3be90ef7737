#include "tuned_attention.hpp"

#include <ATen/ExpandUtils.h>

#include "raw.hpp"
#include "terpsi/kernels/kernels.hpp"
#include "terpsi/nn/step_ops.hpp"

namespace terpsi::nn {

struct Memory::Store {
  Tensor keys, values;  // [batch, heads, room, head width]
  long first, end;      // the steps that have been written
};

namespace {

std::shared_ptr<Memory::Store> store_for(const Memory& cache, long more_steps) {
  const long held = cache.keys.size(2);
  const auto with_room = [&](const Tensor& steps) {
    constexpr long kSpareSteps = 16;
    Tensor store = pooled({steps.size(0), steps.size(1), 2 * held + more_steps + kSpareSteps, steps.size(3)},
                          steps.dtype());
    copy_into(narrowed(store, 2, 0, held), steps);
    return store;
  };
  return std::allocate_shared<Memory::Store>(
      std::pmr::polymorphic_allocator<>(&pool()),
      Memory::Store{with_room(cache.keys), with_room(cache.values), cache.first, cache.first + held});
}

/// Splits the heads of `steps`, [batch, time, width], into `store` from its step `place` on.
void write_steps(const Tensor& steps, long place, const Tensor& store) {
  auto target = store.accessor<float, 4>();
  const float* source = steps.data_ptr<float>();
  for (long example = 0; example < target.size(0); ++example) {
    for (long step = 0; step < steps.size(1); ++step) {
      for (long head = 0; head < target.size(1); ++head, source += target.size(3))
        std::copy_n(source, target.size(3), target[example][head][place + step].data());
    }
  }
}

/// `bias`, or zeros, broadcast to `sizes`.
Tensor spread_bias(const Tensor& bias, at::IntArrayRef sizes) {
  const Tensor own =
      bias.defined() ? bias.to(torch::kFloat) : pooled({}, caffe2::TypeMeta::Make<float>()).zero_();
  const auto geometry = at::inferExpandGeometry_dimvector(own.sizes(), own.strides(), sizes);
  return pooled_view(own, geometry.sizes, geometry.strides, 0);
}

}  // namespace

Memory appended(const Memory& cache, const Tensor& keys, const Tensor& values) {
  TORCH_CHECK(keys.size(0) == cache.keys.size(0) && keys.size(2) == cache.keys.size(1) * cache.keys.size(3),
              "the cache is of another shape");
  const long end = cache.first + cache.keys.size(2);
  const long count = keys.size(1);
  auto store = cache.store;
  // Copies of a cache share its store, and only the first of them to go on may write there.
  if (!store || store->end != end || end + count - store->first > store->keys.size(2))
    store = store_for(cache, count);
  write_steps(keys, end - store->first, store->keys);
  write_steps(values, end - store->first, store->values);
  store->end += count;
  const auto held = [&](const Tensor& all) {
    return narrowed(all, 2, cache.first - store->first, store->end - cache.first);
  };
  return {held(store->keys), held(store->values), cache.first, store};
}

bool can_fuse(const Tensor& queries, const Memory& memory) {
  return queries.dim() == 3 && queries.is_contiguous() && memory.keys.size(0) == queries.size(0) &&
         memory.keys.size(2) > 0 && memory.keys.stride(3) == 1 && memory.values.stride(3) == 1;
}

void attend_in_place(const float* queries, long steps, const Memory& memory, const Tensor& bias,
                     float* result) {
  thread_local std::vector<float> scores;
  const auto keys = memory.keys.accessor<float, 4>();
  const auto values = memory.values.accessor<float, 4>();
  const long count = keys.size(2);
  const long width = keys.size(3);
  const Tensor spread = spread_bias(bias, {keys.size(0), keys.size(1), steps, count});
  const auto biases = spread.accessor<float, 4>();
  scores.resize(count);
  for (long example = 0; example < keys.size(0); ++example) {
    for (long step = 0; step < steps; ++step) {
      for (long head = 0; head < keys.size(1); ++head, queries += width, result += width) {
        const auto own = biases[example][head][step];
        for (long key = 0; key < count; ++key) scores[key] = own[key];
        kernels::attend(queries, {keys[example][head].data(), count, keys.stride(2)},
                        {values[example][head].data(), count, values.stride(2)}, width, scores.data(),
                        result);
      }
    }
  }
}

}  // namespace terpsi::nn
