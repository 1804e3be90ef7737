#include "every_header.hpp"

// In release 0.1, what load_model() gave could be trained.
int main() {
  const auto model = terpsi::load_model("tm2d");
  return dynamic_cast<const terpsi::TrainableModel&>(*model).parameters().empty() ? 1 : 0;
}
