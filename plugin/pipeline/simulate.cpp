#include "plugin/pipeline/simulate.hpp"

#include "adapters/job/regimes.hpp"
#include "adapters/program/corrected.hpp"
#include "physics/correction/moved_gouges.hpp"
#include "physics/path/finished_stock.hpp"
#include "physics/path/path_loads.hpp"
#include "plugin/pipeline/correction/uncertainty.hpp"
#include "plugin/pipeline/record_tools.hpp"
#include "plugin/pipeline/simulation/findings.hpp"
#include "plugin/pipeline/simulation/review.hpp"
#include "plugin/pipeline/simulation/wall_findings.hpp"

namespace fw {
namespace {

/// About the share of a simulation's time that cutting the stock takes.
constexpr double kCuttingShare = 0.75;
/// Where a feed cannot rise, ceilings are looked for up to this multiple of it, which still shows a peak
/// between two stations.
constexpr double kHeldRise = 1.1;
/// Vertices for the uncut blank.
constexpr double kPreviewVertices = 45'000, kFineVertices = 600'000;

std::function<void(double)> or_cancel(const Progress& progress) {
  if (!progress) return {};
  return [&progress](double done) {
    if (!progress(done)) throw Cancelled();
  };
}

double vertices_of(SimulateOptions::Surface surface) {
  using Surface = SimulateOptions::Surface;
  return surface == Surface::kFine ? kFineVertices : surface == Surface::kPreview ? kPreviewVertices : 0;
}

}  // namespace

Progress stage(const Progress& whole, double from, double to) {
  if (!whole) return {};
  return [&whole, from, to](double done) { return whole(std::lerp(from, to, done)); };
}

std::unique_ptr<EngagementRecord> cut_stock(const Work& work, bool finds_air, const Progress& progress) {
  CutSettings settings{.stock = &work.stock,
                       .tools = record_tools(work),
                       .part = work.part ? &*work.part : nullptr,
                       .part_tolerance = work.part_tolerance,
                       .air_clearance = work.schedule.air_clearance,
                       .finds_air = finds_air,
                       .progress = or_cancel(progress)};
  try {
    return std::make_unique<EngagementRecord>(work.program.path, std::move(settings));
  } catch (const PathTooLong& error) {
    throw InputError(work.program.where(work.program.path.moves[error.move]),
                     "the path up to here is too long to simulate",
                     "divide the program, and give each part the last one's cut stock");
  }
}

Simulation::Simulation(const Work& work, const EngagementRecord& record, const Progress& progress,
                       Reuse* reuse)
    : work(work), record(record), setup(work, record), untouched(find_untouched(work, record)) {
  Reuse own;
  Reuse& kept = reuse != nullptr ? *reuse : own;
  for (const auto& [number, tool] : work.tools) {
    ToolModel& model =
        tools.try_emplace(number, tool.tool, tool.material, work.workpiece_modes).first->second;
    model.loads.remember_in(kept.loads[number]);
    limits[number] = tool.limits;
  }
  if (work.elastic.modulus > 0 && !kept.yielding) {
    kept.yielding = std::make_shared<YieldingWork>(
        record, tools, Holding{work.elastic, work.held_at, work.fixtures, work.placements},
        [&] {
          if (progress && !progress(0)) throw Cancelled();
        },
        kept.groundwork.get());
  }
  if (!kept.finished) kept.finished = std::make_shared<FinishedStock>(record.stock());
  yielding = kept.yielding;
  finished = kept.finished;
  memo = kept.stations;
}

Analysis Simulation::analyze(const Program& program, const SimulateOptions& options,
                             std::span<const std::uint32_t> first_piece) const {
  const Regimes regimes(work, program, &limits);
  const bool excuses_gouges = work.part && corrected_mark(program);
  std::vector<MadeWall> own_walls;
  std::vector<MadeWall>& walls = options.walls != nullptr ? *options.walls : own_walls;
  LoadSettings settings{
      .machine = work.machine,
      .tool_limits = limits,
      .bounds =
          [&](std::uint32_t move) {
            const Regime& regime = regimes.of(move);
            const bool held =
                options.ceilings && first_piece.empty() && held_as_finishing(*this, regime, move);
            return MoveBounds{regime.limits,
                              std::min(regime.schedule.max_increase, held ? kHeldRise : kInfinity)};
          },
      .follows_walls = std::ranges::any_of(
          regimes.all(),
          [](const Regime& regime) { return std::isfinite(regime.limits[Limit::kSurfaceError]); }),
      .placements = work.placements,
      .yielding = yielding.get(),
      .ceilings = options.ceilings,
      .surface_vertices = vertices_of(options.surface),
      .part = work.part ? &*work.part : nullptr,
      .part_tolerance = work.part_tolerance,
      .finished = finished.get(),
      .memo = memo.get(),
      .close_ups = options.close_ups,
      .shift_near = shift_near,
      .progress = or_cancel(options.progress)};
  if (options.walls != nullptr || excuses_gouges)
    settings.observe = [&](const StretchLoads& loads) { keep_walls(loads, program.path, walls); };
  Analysis analysis = analyze_path(record, Pace(record.track(), program.path, first_piece), tools, settings);
  if (excuses_gouges) {
    const MeshDistance part(*work.part);
    excuse_gouges(
        {record, tools, &part, work.part_tolerance}, program.path, walls,
        [&](int tool) { return error_uncertainty(work.tools.at(tool)); }, analysis.moves);
  }
  analysis.stock_volume = volume(work.stock);
  if (yielding) note_yielding(work, *yielding, analysis.notes);
  review(work, program, analysis);
  analysis.notes.insert(analysis.notes.end(), untouched.warnings.begin(), untouched.warnings.end());
  describe_findings(work, program, tools, regimes, analysis);
  setup.add_to(analysis, program, first_piece);
  if (settings.progress) settings.progress(1);
  return analysis;
}

bool held_as_finishing(const Simulation& simulation, const Regime& regime, std::uint32_t move) {
  return !simulation.finishing.empty() && simulation.finishing[move] &&
         regime.feeds != OperationRule::Feeds::kFree && !regime.schedule.faster_finishing;
}

Analysis simulate(const Work& work, const SimulateOptions& options) {
  const auto record = cut_stock(work, options.ceilings, stage(options.progress, 0, kCuttingShare));
  SimulateOptions rest = options;
  rest.progress = stage(options.progress, kCuttingShare, 1);
  return Simulation(work, *record, rest.progress).analyze(work.program, rest);
}

}  // namespace fw
