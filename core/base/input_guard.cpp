#include "core/base/input_guard.hpp"

#include <algorithm>
#include <mutex>
#include <set>

namespace terpsi::input_guard {
namespace {

struct Ledger {
  std::mutex mutex;
  bool is_kept = false;
  std::set<Path> inputs, outputs, exempted;
};

Ledger& ledger() {
  static Ledger only;
  return only;
}

auto find_same(const std::set<Path>& files, const Path& file) {
  return std::ranges::find_if(files, [&](const Path& other) {
    std::error_code missing;
    return std::filesystem::equivalent(file, other, missing);
  });
}

}  // namespace

InputAtRisk::InputAtRisk(const Path& output)
    : std::runtime_error(fmt::format("{}: is also the input, and would be overwritten", output.string())) {}

void start() {
  const std::scoped_lock lock(ledger().mutex);
  ledger().is_kept = true;
}

void note_input(const Path& file) {
  Ledger& all = ledger();
  const std::scoped_lock lock(all.mutex);
  if (!all.is_kept || all.exempted.contains(file)) return;
  if (const auto output = find_same(all.outputs, file); output != all.outputs.end())
    throw InputAtRisk(*output);
  all.inputs.insert(file);
}

void note_output(const Path& file) {
  Ledger& all = ledger();
  const std::scoped_lock lock(all.mutex);
  // A file that is not there yet is nobody's input.
  if (std::error_code missing; !all.is_kept || !std::filesystem::exists(file, missing)) return;
  if (find_same(all.inputs, file) != all.inputs.end()) throw InputAtRisk(file);
  all.outputs.insert(file);
}

void exempt(const Path& file) {
  const std::scoped_lock lock(ledger().mutex);
  ledger().exempted.insert(file);
}

}  // namespace terpsi::input_guard
