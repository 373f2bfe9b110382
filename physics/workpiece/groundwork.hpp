// The part of finding a path's compliance that no material and no stickout changes. A host that runs one job
// again and again keeps it for as long as the record, the supports and the kinds of the tools are the same.
#pragma once

#include <memory>
#include <optional>

#include "geometry/stock.hpp"
#include "physics/workpiece/suspects.hpp"

namespace fw::workpiece {

struct Groundwork {
  /// The sweeps whose moments a stock shows.
  struct Window {
    std::uint32_t first = 0, last = 0;

    bool operator==(const Window&) const = default;
  };

  std::optional<Questions> questions;
  std::unique_ptr<Stock> stock;  ///< Cut a second time.
  std::optional<Window> window;  ///< Of `stock`, where it has been cut for just one.
};

}  // namespace fw::workpiece
