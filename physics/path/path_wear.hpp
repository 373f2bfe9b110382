// Sums each tool's wear along a path.
#pragma once

#include <map>
#include <tuple>

#include "physics/path/station_loads.hpp"
#include "physics/practice/wear.hpp"

namespace fw {

class PathWear {
 public:
  explicit PathWear(const LoadScene& scene);

  /// A move spends `seconds` at a station that cuts. Moves must come in order.
  void add(std::uint32_t move, const RecordedStation& station, double chip, double seconds);
  /// Fills in each tool's life.
  void finish(std::vector<ToolResult>& tools);

 private:
  struct ToolWear {
    ToolWear(const Tool& tool, const Material& material) : law(tool, material), edge(law) {}

    WearLaw law;
    EdgeWear edge;
    double most = 0;  ///< The wear of the move that takes most.
    std::uint32_t worst_move = Finding::kNoMove;
  };
  void settle();

  const LoadScene& scene_;
  std::map<int, ToolWear> tools_;

  /// Stations in a row that cut alike are summed as one.
  struct Pending {
    std::uint32_t move = Finding::kNoMove;
    const RecordedStation* station = nullptr;
    double chip = 0, seconds = 0;
  } pending_;
  double move_wear_ = 0;  ///< Of the pending move so far.
  Engagement engagement_;
  std::tuple<int, std::uint32_t, std::uint16_t> unpacked_;  ///< The tool and the patches of `engagement_`.
};

}  // namespace fw
