#include "terpsi/nn/step_ops.hpp"

#include "raw.hpp"

namespace terpsi::nn {
namespace {

/// Whether broadcasting `part` to `whole` only repeats all of it.
bool repeats_to(at::IntArrayRef part, at::IntArrayRef whole) {
  if (part.size() > whole.size()) return false;
  while (!part.empty() && part.front() == 1) part = part.slice(1);
  return part == whole.slice(whole.size() - part.size());
}

}  // namespace

Tensor narrowed(const Tensor& tensor, long dim, long first, long count) {
  if (!is_plain(tensor) || first < 0 || count < 0 || first + count > tensor.size(dim))
    return tensor.narrow(dim, first, count);
  at::DimVector sizes(tensor.sizes());
  sizes[c10::maybe_wrap_dim(dim, tensor.dim())] = count;
  return pooled_view(tensor, sizes, tensor.strides(), first * tensor.stride(dim));
}

Tensor reshaped(const Tensor& tensor, at::IntArrayRef sizes) {
  if (!is_plain(tensor) || c10::multiply_integers(sizes) != tensor.numel()) return tensor.reshape(sizes);
  return pooled_view(dense(tensor), sizes, dense_strides(sizes), 0);
}

Tensor joined(at::TensorList parts, long dim) {
  if (parts.size() == 1) return parts[0];
  if (!std::ranges::all_of(parts, is_plain)) return torch::cat(parts, dim);
  at::DimVector sizes(parts[0].sizes());
  auto& total = sizes[c10::maybe_wrap_dim(dim, parts[0].dim())];
  for (const Tensor& part : parts.slice(1)) total += part.size(dim);
  Tensor result = pooled(sizes, parts[0].dtype());
  long first = 0;
  for (const Tensor& part : parts) {
    copy_into(narrowed(result, dim, first, part.size(dim)), part);
    first += part.size(dim);
  }
  return result;
}

Tensor scaled(const Tensor& tensor, double factor) {
  if (!is_plain(tensor) || tensor.scalar_type() != torch::kFloat) return tensor * factor;
  Tensor result = copy_of(tensor);
  Curve::Map(result.data_ptr<float>(), result.numel()) *= static_cast<float>(factor);
  return result;
}

Tensor summed(const Tensor& left, const Tensor& right, double factor) {
  if (!is_plain(left) || !is_plain(right) || !repeats_to(right.sizes(), left.sizes()))
    return left.add(right, factor);
  Tensor result = copy_of(left);
  const Tensor term = dense(right);
  for (long first = 0; first < left.numel(); first += right.numel())
    Curve::Map(result.data_ptr<float>() + first, right.numel()) +=
        static_cast<float>(factor) * Curve::Map(term.data_ptr<float>(), right.numel());
  return result;
}

Tensor looked_up(const Tensor& table, const Tensor& places) {
  if (!is_plain(table) || !is_plain(places))
    return table.index_select(1, places.flatten()).view({-1, places.size(0), places.size(1)});
  Tensor result = pooled({table.size(0), places.size(0), places.size(1)}, table.dtype());
  const auto rows = table.accessor<float, 2>();
  const Tensor own = dense(places);
  float* target = result.data_ptr<float>();
  for (long row = 0; row < rows.size(0); ++row) {
    for (const std::int64_t place : std::span(own.data_ptr<std::int64_t>(), own.numel())) {
      TORCH_CHECK(place >= 0 && place < rows.size(1), "a place lies outside its table");
      *target++ = rows[row][place];
    }
  }
  return result;
}

Tensor embedding_sum(const Tensor& table, const Tensor& tokens) {
  const long levels = tokens.size(-1);
  const long codes = table.size(0) / levels;
  if (!is_plain(table) || !is_plain(tokens) || !table.is_contiguous())
    return torch::embedding(table, tokens + codes * torch::arange(levels)).sum(-2);
  const long width = table.size(1);
  Tensor result = blank_rows(tokens, width);
  const Tensor own = dense(tokens);
  for (long index = 0; index < own.numel(); ++index) {
    const std::int64_t token = own.data_ptr<std::int64_t>()[index];
    TORCH_CHECK(token >= 0 && token < codes, "a token lies outside its table");
    Curve::Map(result.data_ptr<float>() + index / levels * width, width) +=
        Curve::Map(table.data_ptr<float>() + (index % levels * codes + token) * width, width);
  }
  return result;
}

}  // namespace terpsi::nn
