#include "physics/path/later_passes.hpp"

namespace fw {
namespace {

/// mm. A pass that cuts nothing, and stays further off than this, meets nothing that deflection left.
constexpr double kBrushing = 0.5;
/// The heading's part along the way to a point, below which the point is abreast of the tool.
constexpr double kAbreast = 0.2;
/// Of the tool's radius: walls whose heights differ by less share one model of the spring pass.
constexpr double kHeightStep = 0.05;

/// A pass that takes more than this share of what an earlier one took is loaded about as that was.
constexpr double kLikeLoad = 0.5;

/// The mean thickness of what a station takes, as if it were spread over a wall at least half a radius high.
double layer_of(const RecordedStation& station, const ToolBody& tool) {
  if (!station.cuts()) return station.clearance < kBrushing ? 0 : kInfinity;
  return station.removal / std::max<double>(station.depth, tool.solid.radius / 2);
}

/// That of the nearest station of a stretch.
double layer_near(const EngagementRecord& record, std::size_t stretch, double along) {
  const std::span<const RecordedStation> stations = record.stations(stretch);
  const auto after =
      std::ranges::lower_bound(stations.begin(), stations.end() - 1, along, {}, &RecordedStation::along);
  const auto before = after == stations.begin() ? after : after - 1;
  const RecordedStation& nearer = after->along - along < along - before->along ? *after : *before;
  return nearer.cuts() ? layer_of(nearer, *record.track().stretches()[stretch].tool) : 0;
}

/// Whether a pass that takes `layer` is loaded nearly as the one that made a wall at `along` was. The next
/// turn of a ramp or the next row of a ball is, however thin its cut, so it bends as far and springs nothing.
bool bends_alike(const EngagementRecord& record, double layer, double along) {
  if (layer <= kLeastLayer) return false;
  const std::vector<Stretch>& stretches = record.track().stretches();
  const auto maker =
      std::partition_point(stretches.begin(), stretches.end() - 1,
                           [&](const Stretch& stretch) { return record.track().end_of(stretch) < along; });
  return layer > kLikeLoad * layer_near(record, static_cast<std::size_t>(maker - stretches.begin()), along);
}

/// Two touches that are further apart on the track than the tool's radius belong to different passes.
bool same_pass(const Touch& touch, double along) {
  return std::abs(touch.along - along) < touch.stretch->tool->solid.radius;
}

}  // namespace

LaterPasses::LaterPasses(const EngagementRecord& record, const Pace& pace, const ToolModels& tools)
    : record_(record),
      track_(record.track()),
      pace_(pace),
      tools_(tools),
      index_(track_.sweeps(), thinnest_layers()),
      relied_on_(track_.stretches().size()) {
  for (const auto& [number, model] : tools) {
    const double oversize = model.tool().calibration.oversize;
    oversizes_ = {std::min(oversizes_.first, oversize), std::max(oversizes_.second, oversize)};
  }
}

std::vector<float> LaterPasses::thinnest_layers() const {
  std::vector<float> layers(track_.sweeps().size(), kInfinity);
  for (const Stretch& stretch : track_.stretches()) {
    const Move& move = track_.first_move(stretch);
    if (move.kind == MoveKind::kRapid || move.spindle == 0) continue;
    std::uint32_t from = track_.legs()[stretch.first].sweep;
    float last = kInfinity;
    for (const RecordedStation& station : record_.stations(index_of(stretch))) {
      const std::uint32_t to = track_.leg_at(stretch, station.along).sweep;
      const auto layer = static_cast<float>(layer_of(station, *stretch.tool));
      for (std::uint32_t id = from; id <= to; ++id) layers[id] = std::min({layers[id], last, layer});
      from = to;
      last = layer;
    }
  }
  return layers;
}

Touch LaterPasses::touch(std::uint32_t sweep, const Vec3& point) const {
  const Sweeps& sweeps = track_.sweeps();
  const std::vector<Leg>& legs = track_.legs();
  Touch touch;
  Distance nearest{kInfinity};
  for (auto leg = std::ranges::lower_bound(legs, sweep, {}, &Leg::sweep);
       leg != legs.end() && leg->sweep == sweep; ++leg) {
    double t = 0;
    if (const Distance d = sweeps.leg_distance(*sweeps[sweep].solid, leg->pose, point, t);
        d.value < nearest.value) {
      nearest = d;
      touch.leg = &*leg;
      touch.along = leg->start + t * leg->length;
    }
  }
  const auto index = static_cast<std::uint32_t>(touch.leg - legs.data());
  touch.stretch = &*std::ranges::upper_bound(track_.stretches(), index, {}, &Stretch::end);
  const Station station = track_.station(*touch.stretch, touch.along);
  const Transform& frame = station.frame;
  const double z = dot(point - nearest.value * nearest.gradient - frame.origin, frame.z);
  const Motion& motion = station.motion;
  const Vec3 heading = frame.direction(motion.velocity + cross(motion.turn, {0, 0, z}));
  touch.s = touch.stretch->tool->cutter.arc_at(z);
  touch.gap = nearest.value;
  touch.outward = nearest.gradient;
  touch.at_exit = dot(cross(nearest.gradient, heading), frame.z) > 0;
  touch.on_floor = dot(nearest.gradient, frame.z) < -1 + 1e-9;
  touch.abreast = std::abs(dot(nearest.gradient, heading)) < kAbreast * norm(heading) &&
                  std::abs(dot(heading, frame.z)) < 0.9 * norm(heading);
  return touch;
}

Touch LaterPasses::first_touch(const Touch& later, const Vec3& point) const {
  // A point of the stock's mesh may itself lie a least layer behind the surface.
  const double reach = std::max(later.gap, 0.0) + kLeastLayer;
  std::optional<Touch> first;
  index_.visit(point, reach, kInfinity, [&](std::uint32_t id) {
    if (first || id >= later.leg->sweep || track_.sweeps().distance(id, point).value > reach) return;
    if (const Touch at = touch(id, point); !at.on_floor) first = at;
  });
  return first.value_or(later);
}

double LaterPasses::layer_at(const Touch& touch) const {
  return layer_near(record_, index_of(*touch.stretch), touch.along);
}

/// In order, each at its nearest: the passes whose flutes come within `reach` beside the point, among those
/// that somewhere near take no more than `layer`.
std::vector<Touch> LaterPasses::passes_near(const Vec3& point, double reach, double layer) const {
  std::vector<Touch> passes;
  index_.visit(point, reach, layer, [&](std::uint32_t id) {
    if (std::abs(track_.sweeps().distance(id, point).value) >= reach) return;
    const Touch at = touch(id, point);
    if (at.on_floor || !at.abreast || at.s >= at.stretch->tool->cutter.length()) return;
    if (passes.empty() || !same_pass(at, passes.back().along)) return passes.push_back(at);
    if (at.gap < passes.back().gap) passes.back() = at;
  });
  return passes;
}

const SpringPass& LaterPasses::model_of(const Touch& touch, const PaceStep& step, const Wall& wall) const {
  const Move& move = pace_.path().moves[step.move];
  const Cutter& cutter = touch.stretch->tool->cutter;
  const double height_step = kHeightStep * cutter.radius(), spindle = std::abs(move.spindle);
  const long height =
      std::max(1L, std::lround(cutter.at(std::min(touch.s + wall.top, cutter.length())).z / height_step));
  // Rounded up to a quarter of an octave, so that few models serve.
  const double compliance =
      wall.compliance > 0 ? std::exp2(std::ceil(4 * std::log2(wall.compliance)) / 4) : 0;
  const std::lock_guard lock(mutex_);
  return models_
      .try_emplace({move.tool, move.feed, spindle, touch.at_exit, height, compliance},
                   tools_.at(move.tool).loads, move.feed, spindle, static_cast<double>(height) * height_step,
                   touch.at_exit, compliance)
      .first->second;
}

double LaterPasses::oversize_at(const Touch& touch) const {
  if (oversizes_.first == oversizes_.second) return 0;
  const Tool& tool = tools_.at(track_.first_move(*touch.stretch).tool).tool();
  return tool.calibration.oversize * tool.cutter.at(touch.s).sin_kappa;
}

LaterPasses::Outcome LaterPasses::follow(const Wall& wall) const {
  Outcome outcome{wall.error};
  const double size =
      std::max(std::abs(wall.error + oversizes_.first), std::abs(wall.error + oversizes_.second));
  if (!(size > kLeastLayer)) return outcome;
  for (const Touch& pass : passes_near(wall.point, size, size)) {
    // A tool that cuts small misses as much of the layer, so its own size is no error for it to take.
    const double oversize = oversize_at(pass);
    if (pass.along < wall.along || same_pass(pass, wall.along) ||
        layer_at(pass) >= std::abs(wall.error + oversize))
      continue;
    const double takes = -pass.gap - outcome.taken;
    if (takes >= std::max(std::abs(outcome.error + oversize), kLeastLayer)) break;
    if (takes <= kLeastLayer && bends_alike(record_, layer_at(pass), wall.along)) continue;
    if (takes > kLeastLayer) {
      outcome.taken += takes;
      outcome.error += takes;
    }
    const double standoff = std::max(-takes, 0.0) - oversize;
    if (outcome.error <= standoff) continue;
    const PaceStep step = pace_.step_at(*pass.leg, pass.along);
    outcome.error =
        standoff + model_of(pass, step, wall).remainder(outcome.error - standoff, pass.s, oversize);
    outcome.move = step.move;
    relied_on_[index_of(*pass.stretch)] = true;
  }
  return outcome;
}

std::optional<Touch> LaterPasses::skimmed(const Touch& maker, const Vec3& point, double most) const {
  if (layer_at(maker) >= most) return std::nullopt;
  std::optional<Touch> nearest;
  for (const Touch& pass : passes_near(point, most, std::numeric_limits<float>::max())) {
    if (pass.along > maker.along || same_pass(pass, maker.along) || pass.gap <= kLeastLayer) continue;
    // Of several passes along one wall, the first made it.
    if (!nearest || pass.gap < nearest->gap - kLeastLayer) nearest = pass;
  }
  return nearest;
}

}  // namespace fw
