#pragma once

#include <memory>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi {

struct StudioOptions {
  int port = 0;              ///< 0 for any that is free.
  std::vector<Path> models;  ///< Files to offer beside the shipped models.
};

/// Serves the studio on 127.0.0.1, from threads of its own, for as long as it lives.
class Studio {
 public:
  /// Throws if a model cannot be loaded, the page was not built or the port is taken.
  explicit Studio(const StudioOptions& options = {});
  /// Cancels all work, and drops all files.
  ~Studio();
  Studio(const Studio&) = delete;
  Studio& operator=(const Studio&) = delete;

  [[nodiscard]] int port() const;

 private:
  class Server;
  std::unique_ptr<Server> server_;
};

}  // namespace terpsi
