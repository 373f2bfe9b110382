// Runs a program on its stock: moves in, loads and findings out.
//
// The stock is cut once, into a record. A Simulation then reads that record as often as it is asked, at other
// feeds, speeds or limits:
//
//   const auto record = cut_stock(work, true);
//   const Simulation simulation(work, *record);
//   const Analysis analysis = simulation.analyze(work.program, {.ceilings = true});
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>

#include "adapters/job/work.hpp"
#include "adapters/results/optimization.hpp"
#include "physics/path/tool_model.hpp"
#include "plugin/pipeline/simulation/setup_check.hpp"
#include "plugin/pipeline/simulation/untouched.hpp"
#include "toolpath/record/record.hpp"

namespace fw {

class FinishedStock;
class StationMemo;
class YieldingWork;
struct Regime;
struct MadeWall;
namespace workpiece {
struct Groundwork;
}

/// Told the share done, from 0 to 1, on the caller's thread. Returning false cancels the run.
using Progress = std::function<bool(double done)>;

struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("cancelled") {}
};

/// What one simulation of a record leaves for the next. Its owner removes whatever no longer holds.
struct Reuse {
  std::shared_ptr<FinishedStock> finished;
  std::shared_ptr<const YieldingWork> yielding;
  std::shared_ptr<workpiece::Groundwork> groundwork;  ///< For the next `yielding`, where there is to be one.
  std::map<int, std::shared_ptr<LoadMemo>> loads;     ///< By tool, for those that are to have one.
  std::shared_ptr<StationMemo> stations;              ///< Where there is to be one.
  std::optional<std::vector<bool>> finishing;         ///< As Simulation::finishing.
};

struct SimulateOptions {
  bool ceilings = false;  ///< Fill Analysis::ceilings.
  enum class Surface { kNone, kPreview, kFine };
  /// Fill Analysis::surface: small enough for a report, or fit to be a stock.
  Surface surface = Surface::kNone;
  Progress progress;
  bool close_ups = false;                  ///< Fill Snapshot::force and wall.
  Reuse* reuse = nullptr;                  ///< For whoever makes a Simulation of a kept record.
  std::vector<MadeWall>* walls = nullptr;  ///< Filled where given.
};

/// The part of a run from `from` to `to` of its progress. `whole` must outlive it.
Progress stage(const Progress& whole, double from, double to);

/// The record of the job's program, whose path must outlive it. Ceilings need one that `finds_air`. Throws
/// InputError for a path that is too long.
std::unique_ptr<EngagementRecord> cut_stock(const Work& work, bool finds_air, const Progress& progress = {});

/// Uses the caller's TBB arena, and gives the same bytes for any number of threads.
class Simulation {
 public:
  /// The record may be that of another job with the same path, stock, part and outlines of the tools.
  /// Solves how the work yields, during which `progress` is told 0.
  Simulation(const Work& work, const EngagementRecord& record, const Progress& progress = {},
             Reuse* reuse = nullptr);

  /// `program` has the record's path, move for move or divided as `first_piece` says (see Pace). Throws
  /// InputError where it never touches the stock.
  Analysis analyze(const Program& program, const SimulateOptions& options,
                   std::span<const std::uint32_t> first_piece = {}) const;

  const Work& work;
  const EngagementRecord& record;
  SetupCheck setup;
  Untouched untouched;
  ToolModels tools;
  std::shared_ptr<const YieldingWork> yielding;  ///< None where the work is rigid.
  std::shared_ptr<FinishedStock> finished;
  std::shared_ptr<StationMemo> memo;  ///< Only with a Reuse that has one.
  std::map<int, Limits> limits;       ///< By tool: the job's, until some are learnt.
  /// Beside the job's moves: those of an end mill that make a finishing pass. Empty until feeds are sought.
  std::vector<bool> finishing;
  std::function<Pose(std::uint32_t move, const Vec3& tip)> shift_near;  ///< As in LoadSettings.
};

/// Whether a move is to keep its programmed feed at most, because it finishes.
bool held_as_finishing(const Simulation& simulation, const Regime& regime, std::uint32_t move);

/// Both steps, for the job's own program.
Analysis simulate(const Work& work, const SimulateOptions& options = {});

}  // namespace fw
