// The second pass: loads along a path, from its engagement record. It never cuts the stock.
//
//   const Analysis analysis = analyze_path(record, Pace(record.track(), path), tools, settings);
#pragma once

#include <functional>

#include "physics/path/analysis.hpp"
#include "physics/path/pace.hpp"
#include "physics/path/tool_model.hpp"
#include "toolpath/machine.hpp"
#include "toolpath/record/record.hpp"

namespace fw {

class FinishedStock;
class StationMemo;
class YieldingWork;
struct LoadScene;
struct StretchLoads;

/// What holds for one move.
struct MoveBounds {
  const Limits& limits;
  double max_increase = 1;  ///< No ceiling is looked for above this multiple of its feed.
};

struct LoadSettings {
  const Machine& machine;
  const std::map<int, Limits>& tool_limits;
  /// By the index of a move whose tool has a model. Called from several threads.
  std::function<MoveBounds(std::uint32_t move)> bounds;
  bool follows_walls = false;  ///< Some move has a limit on surface error.
  /// By Move::setup: how the machine's axes, along which modes lie, stand in the stock's frame.
  std::span<const Transform> placements;
  const YieldingWork* yielding = nullptr;  ///< None where the work is rigid.

  bool ceilings = false;        ///< Fill Analysis::ceilings, for which the record must know the air.
  double surface_vertices = 0;  ///< Fill Analysis::surface, with about as many for the uncut blank.
  const Mesh* part = nullptr;   ///< Fill Analysis::faces.
  double part_tolerance = 0;
  FinishedStock* finished = nullptr;  ///< Of the record, where it is kept for several analyses.
  StationMemo* memo = nullptr;        ///< Likewise.
  bool close_ups = false;             ///< Fill Snapshot::force and wall.
  /// Shown each stretch in turn, with its walls.
  std::function<void(const StretchLoads&)> observe;
  /// For a path that was moved to cancel its error: by how much the tip and the axis were, near that point of
  /// that move. The limit on surface error then bounds what is left.
  std::function<Pose(std::uint32_t move, const Vec3& tip)> shift_near;
  /// Told the share done, on the caller's thread. It may throw to end the run.
  std::function<void(double)> progress;
};

/// Hands the loads of each stretch to `take`, in the path's order and one at a time.
void visit_loads(const LoadScene& scene, const std::function<void(const StretchLoads&)>& take);

/// All but the findings and the notes. Gives the same bytes for any number of threads.
Analysis analyze_path(const EngagementRecord& record, const Pace& pace, const ToolModels& tools,
                      const LoadSettings& settings);

}  // namespace fw
