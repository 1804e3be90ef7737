#pragma once

#include <map>
#include <string>

#include "core/tensor/packed_matrix.hpp"

namespace terpsi::tensor {

/// A tree of named weights, as LibTorch's Module is. Those that are registered are filled in place when a
/// model is loaded.
class Module {
 public:
  Module() = default;
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;
  virtual ~Module() = default;

  Tensor register_parameter(const std::string& name, const Tensor& values) { return tensors_[name] = values; }
  Tensor register_buffer(const std::string& name, const Tensor& values) {
    return register_parameter(name, values);
  }
  std::shared_ptr<PackedMatrix> register_matrix(const std::string& name, Index outputs, Index inputs) {
    return matrices_[name] = std::make_shared<PackedMatrix>(outputs, inputs);
  }
  template <typename Child>
  std::shared_ptr<Child> register_module(const std::string& name, std::shared_ptr<Child> child) {
    children_[name] = child;
    return child;
  }

  [[nodiscard]] const auto& tensors() const { return tensors_; }
  [[nodiscard]] const auto& matrices() const { return matrices_; }
  [[nodiscard]] const auto& children() const { return children_; }
  [[nodiscard]] static bool is_training() { return false; }

 private:
  std::map<std::string, Tensor> tensors_;
  std::map<std::string, std::shared_ptr<PackedMatrix>> matrices_;
  std::map<std::string, std::shared_ptr<Module>> children_;
};

}  // namespace terpsi::tensor
