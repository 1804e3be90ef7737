#pragma once

#include "apps/studio/job_queue.hpp"
#include "apps/studio/order.hpp"
#include "core/pipeline/dance.hpp"

namespace terpsi::studio {

/// The kinds of job. docs/studio-server.md lists their fields.
class Workshop {
 public:
  /// Loads the shipped models, and those in `model_files`.
  Workshop(const std::vector<Path>& model_files, FileStore& store);

  /// The models and formats that it offers.
  [[nodiscard]] Json offer() const;

  /// The work that `request` asks for. Only one may run at a time.
  JobQueue::Work plan(Json request);

 private:
  Json listen(const Order& order, const Desk& desk, const Reporter& report);
  Json make_sound(const Order& order, const Desk& desk, const Reporter& report);
  Json make_dance(const Order& order, const Desk& desk, const Reporter& report);
  Json redo(const Order& order, const Desk& desk, const Reporter& report);
  Json export_as(const Order& order, const Desk& desk, const Reporter& report);

  [[nodiscard]] const Model& model_named(std::string_view name) const;
  /// The last analyses are kept, since every take needs one.
  std::shared_ptr<const Song> heard(const Order& order, const Desk& desk, const Model& model,
                                    const Reporter& report);
  Json result_of(const Performance& performance, const Desk& desk);
  /// Moves `file` into the store, and returns its id.
  std::string keep(const Path& file);

  struct Hearing {
    std::string file;
    std::optional<double> bpm;
    std::map<FeatureSet, std::shared_ptr<const Song>> songs;
  };

  FileStore& store_;
  std::vector<std::pair<std::string, std::unique_ptr<Model>>> models_;
  Hearing hearing_;
};

}  // namespace terpsi::studio
