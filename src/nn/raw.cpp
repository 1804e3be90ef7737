#include "raw.hpp"

#include <c10/core/CPUAllocator.h>

#include <bit>
#include <cstring>

namespace terpsi::nn {
namespace {

/// Also the room before a tensor's values, which holds the size of their block.
constexpr std::size_t kAlignment = 64;

/// LibTorch frees its objects through a virtual destructor, which finds the operator here.
template <typename Base>
struct Pooled final : Base {
  using Base::Base;
  // NOLINTNEXTLINE(misc-new-delete-overloads): its partner is the sized one
  static void* operator new(std::size_t size) { return pool().allocate(size); }
  static void operator delete(void* object, std::size_t size) { pool().deallocate(object, size); }
};

at::DataPtr pooled_bytes(std::size_t count) {
  const std::size_t size = std::bit_ceil(kAlignment + count);
  auto* block = new (pool().allocate(size, kAlignment)) std::size_t(size);
  const auto give_back = [](void* own) {
    pool().deallocate(own, *static_cast<std::size_t*>(own), kAlignment);
  };
  return {reinterpret_cast<char*>(block) + kAlignment, block, give_back, torch::kCPU};
}

Tensor tensor_on(c10::Storage storage, caffe2::TypeMeta type, at::IntArrayRef sizes, at::IntArrayRef strides,
                 long offset) {
  auto own = c10::make_intrusive<Pooled<c10::TensorImpl>>(std::move(storage),
                                                          c10::DispatchKeySet(c10::DispatchKey::CPU), type);
  own->set_sizes_and_strides(sizes, strides);
  own->set_storage_offset(offset);
  return Tensor(c10::intrusive_ptr<c10::TensorImpl, c10::UndefinedTensorImpl>::reclaim(own.release()));
}

}  // namespace

/// It is never destroyed, since a tensor may outlive any static.
std::pmr::memory_resource& pool() {
  static auto* const own = new std::pmr::synchronized_pool_resource(
      {.max_blocks_per_chunk = 16, .largest_required_pool_block = 1 << 20});
  return *own;
}

at::DimVector dense_strides(at::IntArrayRef sizes) {
  at::DimVector strides(sizes.size(), 1);
  for (auto dim = std::ssize(sizes) - 1; dim > 0; --dim) strides[dim - 1] = strides[dim] * sizes[dim];
  return strides;
}

Tensor pooled(at::IntArrayRef sizes, caffe2::TypeMeta type) {
  const std::size_t bytes = c10::multiply_integers(sizes) * type.itemsize();
  return tensor_on(c10::Storage(c10::make_intrusive<Pooled<c10::StorageImpl>>(
                       c10::StorageImpl::use_byte_size_t(), static_cast<std::int64_t>(bytes),
                       pooled_bytes(bytes), c10::GetCPUAllocator(), /*resizable=*/true)),
                   type, sizes, dense_strides(sizes), 0);
}

Tensor pooled_view(const Tensor& base, at::IntArrayRef sizes, at::IntArrayRef strides, long offset) {
  return tensor_on(base.storage(), base.dtype(), sizes, strides, base.storage_offset() + offset);
}

Tensor blank_rows(const Tensor& input, long width) {
  at::DimVector sizes(input.sizes());
  sizes.back() = width;
  Tensor result = pooled(sizes, caffe2::TypeMeta::Make<float>());
  std::fill_n(result.data_ptr<float>(), result.numel(), 0.0F);
  return result;
}

void copy_into(const Tensor& target, const Tensor& source) {
  TORCH_CHECK(target.sizes() == source.sizes() && target.dtype() == source.dtype(),
              "the tensors differ in shape or type");
  // The last dimensions go as one run, as far as they are dense in both.
  const long size = target.element_size();
  long outer = target.dim();
  long run = 1;
  while (outer > 0 && (target.size(outer - 1) == 1 ||
                       (target.stride(outer - 1) == run && source.stride(outer - 1) == run)))
    run *= target.size(--outer);
  auto* to = static_cast<char*>(target.data_ptr());
  const auto* from = static_cast<const char*>(source.data_ptr());
  const auto sizes = target.sizes();
  const auto to_strides = target.strides();
  const auto from_strides = source.strides();
  for (long index = 0; index * run < target.numel(); ++index) {
    long to_place = 0;
    long from_place = 0;
    for (long dim = outer - 1, left = index; dim >= 0; left /= sizes[dim--]) {
      to_place += left % sizes[dim] * to_strides[dim];
      from_place += left % sizes[dim] * from_strides[dim];
    }
    std::memcpy(to + size * to_place, from + size * from_place, size * run);
  }
}

Tensor copy_of(const Tensor& input) {
  Tensor result = pooled(input.sizes(), input.dtype());
  copy_into(result, input);
  return result;
}

}  // namespace terpsi::nn
