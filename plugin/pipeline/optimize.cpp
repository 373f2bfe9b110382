#include "plugin/pipeline/optimize.hpp"

#include "plugin/pipeline/optimization/advice.hpp"
#include "plugin/pipeline/optimization/cure.hpp"
#include "plugin/pipeline/optimization/own_limits.hpp"
#include "plugin/pipeline/optimization/pieces.hpp"
#include "plugin/pipeline/optimization/rules.hpp"
#include "plugin/pipeline/optimization/slow_passes.hpp"
#include "plugin/pipeline/optimization/within_practice.hpp"
#include "toolpath/apply.hpp"

namespace fw {
namespace {

/// About the share of the time that has passed when the stock is cut, and then of the rest when the ceilings
/// are known.
constexpr double kCuttingShare = 0.5, kCeilingsShare = 0.5;

/// By FeedCause.
constexpr auto kCauseNames = std::to_array<std::string_view>(
    {"programmed", "", "max_increase", "air_feed", "max_feed", "min_feed", "min_chip", "plunge", "cycle",
     "thread", "shared_line", "fixed", "finishing", "operation", "hazard", "assumed_tool", "unknown_stock"});
static_assert(kCauseNames.size() == static_cast<std::size_t>(FeedCause::kUnknownStock) + 1);

// The schedule and its proof.

/// A host's moves take the schedule as it is, so there is no text whose path has to be proven.
Proven without_text(Program program, const Schedule& schedule) {
  program.path = apply_schedule(program.path, schedule);
  return {schedule, schedule.first, std::move(program)};
}

// What is reported.

std::vector<Optimization::NewFeed> new_feeds(const Program& original, const Proven& proven) {
  std::vector<Optimization::NewFeed> feeds(original.path.moves.size());
  for (std::uint32_t i = 0; i < feeds.size(); ++i) {
    feeds[i].first_piece = proven.first_piece[i];
    if (original.path.moves[i].kind == MoveKind::kRapid) continue;
    for (std::uint32_t k = proven.first_piece[i]; k < proven.first_piece[i + 1]; ++k) {
      feeds[i].feed = std::fmin(feeds[i].feed, static_cast<float>(proven.program.path.moves[k].feed));
    }
    const FeedPiece slowest = std::ranges::min(proven.schedule.of(i), {}, &FeedPiece::feed);
    feeds[i].limited_by = slowest.cause == FeedCause::kCeiling
                              ? kLimitNames.at(slowest.limit)
                              : kCauseNames.at(static_cast<std::size_t>(slowest.cause));
  }
  return feeds;
}

void add_time(Optimization::Times& times, const Move& move, double seconds,
              std::span<const FeedCeiling> spans, double t0, double t1) {
  double share = 0;
  for (const FeedCeiling& span : spans) {
    if (span.chip > 0)
      share += std::max(0.0, std::min<double>(t1, span.t1) - std::max<double>(t0, span.t0)) / (t1 - t0);
  }
  const double cutting = std::min(share, 1.0) * (seconds - move.dwell);
  times.cutting += cutting;
  times.air += seconds - cutting;
}

void tally(const Program& original, const Analysis& before, const Proven& proven,
           std::vector<FeedCeiling>& ceilings, Optimization& after) {
  std::span<const FeedCeiling> spans;
  Optimization::ToolTimes* times = nullptr;
  bool changed = false;
  for_each_piece(original, proven, [&](std::uint32_t index, std::uint32_t piece, double t0, double t1) {
    const Move &move = original.path.moves[index], &now = proven.program.path.moves[piece];
    if (t0 == 0) {
      const auto known = std::ranges::find(after.times, move.tool, &Optimization::ToolTimes::number);
      times = known != after.times.end() ? &*known
                                         : &after.times.emplace_back(Optimization::ToolTimes{move.tool});
      spans = ceilings_of(ceilings, index);
      add_time(times->before, move, before.moves[index].time, spans, 0, 1);
      changed = false;
    }
    add_time(times->after, now, after.analysis.moves[piece].time, spans, t0, t1);
    changed = changed || std::abs(now.feed - move.feed) > 1e-6 * move.feed;
    if (t1 == 1 && changed) ++after.changed_moves;
  });
  after.added_moves =
      static_cast<std::uint32_t>(proven.program.path.moves.size() - original.path.moves.size());
  after.feed_time = proven.schedule.time;
  after.ideal_feed_time = proven.schedule.ideal_time;
}

/// Schedules `program`, which is the job's own or that at other speeds. The new text is read back, and the
/// loads are worked out again at the feeds that are found in it.
void reschedule(const Simulation& simulation, const Program& program, Analysis& basis,
                const SimulateOptions& options, Optimized& result) {
  const Work& work = simulation.work;
  std::optional<const Rewriter> rewriter;
  if (work.reread) rewriter.emplace(program);
  std::vector<FeedCeiling> ceilings = std::move(basis.ceilings);
  const Regimes regimes(work, program, &simulation.limits);
  std::vector<FeedRule> rules = rewriter ? rewriter->rules() : free_rules(program.path);
  narrow_rules(simulation, program, basis, regimes, rules, result.notes);
  const Plan plan = [&](std::span<const FeedRule> narrowed) {
    return schedule_feeds(program.path, ceilings, narrowed, work.schedule, work.machine);
  };
  Proven proven = rewriter ? rewrite_and_prove(program, *rewriter, rules, plan, work.reread)
                           : without_text(program, plan(rules));
  for_each_piece(program, proven, [&](std::uint32_t move, std::uint32_t piece, double, double) {
    proven.program.path.moves[piece].source.line = work.program.path.moves[move].source.line;
  });
  note_slow_passes(program, ceilings, rules, proven.schedule, result.notes);
  Optimization& after = result.after;
  after.analysis = simulation.analyze(proven.program, options, proven.first_piece);
  after.feeds = new_feeds(program, proven);
  tally(work.program, result.before, proven, ceilings, after);
  after.program = std::move(proven.program);
  advise(simulation, program, after);
}

}  // namespace

Optimized optimize(const Work& work, const EngagementRecord& record, const SimulateOptions& options) {
  Simulation simulation(work, record, {}, options.reuse);
  Reuse own;
  Reuse& kept = options.reuse != nullptr ? *options.reuse : own;
  if (!kept.finishing) kept.finishing = finishing_moves(work, record);
  simulation.finishing = *kept.finishing;
  Optimized result;
  if (std::ranges::any_of(simulation.limits, [](const auto& tool) { return learns(tool.second); }))
    learn_limits(
        simulation,
        simulation.analyze(work.program, {.ceilings = true, .progress = stage(options.progress, 0, 0)}),
        result.notes);

  SimulateOptions first = options, second = options;
  first.ceilings = true;
  first.surface = std::min(options.surface, SimulateOptions::Surface::kPreview);
  first.progress = stage(options.progress, 0, kCeilingsShare);
  result.before = simulation.analyze(work.program, first);
  pin_observed_lives(simulation, result.before);

  const std::optional<Program> cured = cure_chatter(simulation, result.before, result.notes);
  const Program& program = cured ? *cured : work.program;
  std::optional<Analysis> at_new_speeds;
  if (cured)
    at_new_speeds = simulation.analyze(
        *cured, {.ceilings = true, .progress = stage(options.progress, kCeilingsShare, kCeilingsShare)});
  Analysis& basis = at_new_speeds ? *at_new_speeds : result.before;
  bound_unlimited_tools(simulation, program, basis, result.notes);
  keep_within_practice(simulation, program, basis, result.notes);
  second.progress = stage(options.progress, kCeilingsShare, 1);
  reschedule(simulation, program, basis, second, result);
  return result;
}

Optimized optimize(const Work& work, const SimulateOptions& options) {
  const auto record = cut_stock(work, true, stage(options.progress, 0, kCuttingShare));
  SimulateOptions rest = options;
  rest.progress = stage(options.progress, kCuttingShare, 1);
  return optimize(work, *record, rest);
}

}  // namespace fw
