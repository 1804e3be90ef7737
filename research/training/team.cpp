#include "research/training/team.hpp"

#include <torch/csrc/distributed/c10d/ProcessGroupGloo.hpp>
#include <torch/csrc/distributed/c10d/TCPStore.hpp>
#if defined(USE_C10D_NCCL) && __has_include(<torch/csrc/distributed/c10d/nccl2/ProcessGroupNCCL.hpp>)
#include <torch/csrc/distributed/c10d/nccl2/ProcessGroupNCCL.hpp>
using NcclGroup = c10d::nccl2::ProcessGroupNCCL;
#elif defined(USE_C10D_NCCL)
#include <torch/csrc/distributed/c10d/ProcessGroupNCCL.hpp>
using NcclGroup = c10d::ProcessGroupNCCL;
#endif

#include <cstdlib>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

constexpr auto kMeetingTimeout = std::chrono::minutes(5);
// The others wait while the first validates and saves.
constexpr auto kAnswerTimeout = std::chrono::minutes(30);

std::string variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): terpsi sets none
  return value == nullptr ? "" : value;
}

int whole_variable(const char* name, int low, int high) {
  const auto value = parse_number(variable(name));
  if (!value || *value < low || *value > high || *value != std::floor(*value))
    throw Error("the variable {} must be a whole number from {} to {}, not '{}'", name, low, high,
                excerpt(variable(name)));
  return static_cast<int>(*value);
}

std::string first_line_of(const std::exception& error) {
  const std::string_view text = error.what();
  return std::string(text.substr(0, text.find('\n')));
}

template <typename Group>
auto reducer_for(c10::intrusive_ptr<Group> group, torch::Device device) {
  return [group, device](const nn::Tensor& own) {
    std::vector tensors = {own.to(device).contiguous()};
    group->allreduce(tensors)->wait();
    return tensors[0].to(own.device());
  };
}

auto gloo_reducer(const c10::intrusive_ptr<c10d::Store>& store, const Membership& membership) {
  using Gloo = c10d::ProcessGroupGloo;
  const auto options = Gloo::Options::create(kAnswerTimeout);
  const std::string interface = variable("GLOO_SOCKET_IFNAME");
  const bool is_local = membership.address == "localhost" || membership.address.starts_with("127.");
  if (!interface.empty()) {
    options->devices = {Gloo::createDeviceForInterface(interface)};
  } else {
    options->devices = {is_local ? Gloo::createDeviceForHostname("127.0.0.1") : Gloo::createDefaultDevice()};
  }
  return reducer_for(c10::make_intrusive<Gloo>(store, membership.rank, membership.size, options),
                     torch::kCPU);
}

}  // namespace

Membership membership_from_environment() {
  constexpr int kMostProcesses = 4096;
  Membership own;
  if (!variable("WORLD_SIZE").empty()) own.size = whole_variable("WORLD_SIZE", 1, kMostProcesses);
  if (own.size == 1) return own;
  own.rank = whole_variable("RANK", 0, own.size - 1);
  own.address = variable("MASTER_ADDR");
  if (own.address.empty())
    throw Error("the variable MASTER_ADDR must name the machine of the process with RANK 0");
  // torchrun itself listens on the port then, in a protocol that changes between releases of LibTorch.
  const int taken = variable("TORCHELASTIC_USE_AGENT_STORE") == "True" ? 1 : 0;
  own.port = whole_variable("MASTER_PORT", 1, 65535 - taken) + taken;
  if (!variable("LOCAL_RANK").empty()) own.local_rank = whole_variable("LOCAL_RANK", 0, own.size - 1);
  return own;
}

Team::Team(const Membership& membership, [[maybe_unused]] torch::Device device) : membership_(membership) {
  if (rank() < 0 || rank() >= size()) throw Error("there is no process {} among {}", rank(), size());
  if (size() == 1) return;
  try {
    c10d::TCPStoreOptions options;
    options.port = static_cast<std::uint16_t>(membership.port);
    options.isServer = leads();
    options.numWorkers = size();
    options.timeout = kMeetingTimeout;
    const c10::intrusive_ptr<c10d::Store> store =
        c10::make_intrusive<c10d::TCPStore>(membership.address, options);
#ifdef USE_C10D_NCCL
    if (device.is_cuda()) {
      all_reduce_ = reducer_for(c10::make_intrusive<NcclGroup>(store, rank(), size()), device);
      return;
    }
#endif
    all_reduce_ = gloo_reducer(store, membership);
  } catch (const std::exception& error) {
    throw Error("the {} processes could not meet at {}:{}: {}", size(), excerpt(membership.address),
                membership.port, first_line_of(error));
  }
}

nn::Tensor Team::sum(const nn::Tensor& own) const {
  if (size() == 1) return own;
  try {
    return all_reduce_(own);
  } catch (const std::exception& error) {
    throw TeamBroken("another of the {} processes has stopped ({})", size(), first_line_of(error));
  }
}

nn::Tensor Team::gather(const nn::Tensor& own) const {
  std::vector parts(size(), torch::zeros_like(own));
  parts[rank()] = own;
  return sum(torch::stack(parts));
}

bool Team::any(bool own) const {
  return size() == 1 ? own : sum(torch::full({1}, own ? 1.0F : 0.0F)).item<float>() > 0;
}

void Team::require_same(const std::string& description) const {
  const auto digest = static_cast<std::int64_t>(std::hash<std::string>()(description));
  if (gather(torch::full({1}, digest, torch::kLong)).ne(digest).any().item<bool>())
    throw Error("the {} processes differ in their corpus, settings, seed or checkpoint", size());
}

}  // namespace terpsi
