#pragma once

#include <optional>

#include "core/base/table.hpp"

namespace terpsi {

/// What a row's "split" cell says. Nothing if it is empty.
std::optional<bool> held_out_in(const TableRow& row);

}  // namespace terpsi
