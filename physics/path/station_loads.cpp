#include "physics/path/station_loads.hpp"

#include <utility>

#include "physics/path/station_memo.hpp"
#include "physics/path/yielding_work.hpp"
#include "physics/practice/practice.hpp"
#include "physics/workpiece/yielding.hpp"

namespace fw {
namespace {

/// Two speeds that differ by less than this share are one, as those of an arc's legs are.
constexpr double kSameSpeed = 1e-3;
/// mm. Rounding moves the joint of two feeds by less than this, so a step that reaches no further into a gap
/// is taken to end at the station there.
constexpr double kJoint = 0.02;
/// The relief behind the end teeth lets a tool that cannot plunge ramp this steeply.
constexpr double kSteepestRamp = 3.5 * kDegree;
/// Of the radius: such a tool has no teeth within this.
constexpr double kDeadCentre = 0.25;
/// mm. A wall's point is looked for this far behind the wall, and off its upper and lower edges, which a
/// later floor or the blank's top may share.
constexpr double kBehindWall = 4 * kLeastLayer;

/// Works along one stretch. Its steps share the station that is in hand.
class StretchLoader {
 public:
  StretchLoader(const LoadScene& scene, StretchLoads& loads)
      : scene_(scene),
        track_(scene.record.track()),
        loads_(loads),
        move_(scene.pace.path().moves[loads.steps.front().move]),
        model_(scene.tools.at(move_.tool)),
        spindle_(std::abs(move_.spindle)) {}

  void load(StationLoads& station, std::uint32_t move, double most);

 private:
  Flags misuse() const;
  bool repeats_last(const StationLoads& station, const Limits& limits) const;
  Loads evaluate(double speed, bool surface) {
    return model_.loads.evaluate(engagement_, place_.motion.scaled(speed), spindle_, &detail_,
                                 {surface, false, work_ ? &*work_ : nullptr});
  }
  double shift_toward(const WallPoint& point) const;
  double kept_error(const Loads& loads) const;
  bool may_speed_up(const Peaks& programmed, const Limits& limits) const;
  void find(SpeedLoads& found, bool error_counts);
  void find_fast(StationLoads& station, bool error_counts);
  Peaks try_scale(const SpeedLoads& programmed, double scale, bool surface);
  SpeedLoads slowed(const SpeedLoads& fast, double speed);
  Allowance allowance(const SpeedLoads& programmed, const Limits& limits, double most);

  const LoadScene& scene_;
  const Track& track_;
  StretchLoads& loads_;
  const Move& move_;  ///< The stretch's first.
  const ToolModel& model_;
  double spindle_;

  double along_ = 0;
  Station place_;  ///< In the machine's axes where there are modes.
  Pose shift_;     ///< By LoadSettings::shift_near.
  Engagement engagement_;
  std::optional<std::uint32_t>
      unpacked_;  ///< The first patch of `engagement_`, while that is as it was recorded.
  LoadDetail detail_;
  float floor_error_ = 0;  ///< Beside `detail_`.
  const YieldingWork::Entry* yields_ = nullptr;
  std::optional<WorkCompliance> work_;        ///< In the axes of `place_`.
  mutable std::uint32_t remover_ = kNoSweep;  ///< The sweep that took the last point of a wall away.
  mutable bool sprung_ = false;               ///< A spring pass was met, so another move's feed counts.
  StationMemo::Answer* answer_ = nullptr;     ///< For the station in hand, where it has one.
  FeedSearch search_;
  FeedResponse response_;

  /// The station that was worked out last.
  const StationLoads* last_ = nullptr;
  Motion last_motion_;
  const Limits* last_limits_ = nullptr;
  double last_most_ = 0;
};

Flags StretchLoader::misuse() const {
  const Tool& tool = model_.tool();
  Flags hazards;
  if (move_.kind == MoveKind::kRapid) {
    hazards.set(Hazard::kRapidInStock);
  } else if (move_.spindle == 0) {
    hazards.set(Hazard::kSpindleStopped);
  } else if ((move_.spindle < 0) != tool.left_hand && move_.role != MoveRole::kThread) {
    hazards.set(Hazard::kWrongRotation);
  }
  const Vec3& velocity = place_.motion.velocity;
  if (tool.kind != ToolKind::kTap && !tool.centre_cutting &&
      -velocity.z > std::sin(kSteepestRamp) * norm(velocity) &&
      tool.cutter.at(engagement_.front().s0).r < kDeadCentre * tool.cutter.radius()) {
    hazards.set(Hazard::kCentrePlunge);
  }
  return hazards;
}

/// How far `correct` has moved the tool toward this point of the wall.
double StretchLoader::shift_toward(const WallPoint& point) const {
  if (!scene_.settings.shift_near) return 0;
  const ProfilePoint p = model_.tool().cutter.at(point.s);
  const SinCos phi = sin_cos(point.angle);
  return dot(shift_.tip + p.z * shift_.axis,
             place_.frame.direction(surface_point(p, phi, 1) - surface_point(p, phi)));
}

/// The largest error among the points of the wall that are left at the end, after any spring passes.
double StretchLoader::kept_error(const Loads& loads) const {
  const std::vector<WallPoint>& wall = detail_.wall;
  const Cutter& cutter = model_.tool().cutter;
  Stock::View finished(scene_.record.stock(), track_.sweeps().size());
  double largest = kNone;
  if (!std::isnan(loads.floor_error) &&
      finished.probe(place_.frame.point({0, 0, -kBehindWall}), 0).by == kNoSweep)
    largest = std::abs(loads.floor_error);
  for (const WallPoint& point : wall) {
    const double shift = shift_toward(point);
    if (std::abs(point.error) + std::abs(shift) <= largest) continue;
    // A skim's floor must lie further from the point than its side does.
    const double inset =
        std::max(kBehindWall, std::min(std::abs(point.error), (wall.back().s - wall.front().s) / 2));
    const double s = std::min(std::max(point.s, wall.front().s + inset), wall.back().s - kBehindWall);
    const auto behind = [&, p = cutter.at(s), phi = sin_cos(point.angle)](double by) {
      return place_.frame.point(surface_point(p, phi, by));
    };
    // Skims take less than the error, so a point that a later cut takes by more is gone whatever they do.
    if (remover_ < Depth::kBlank &&
        track_.sweeps().distance(remover_, behind(0)).value < -std::abs(point.error) - 2 * kBehindWall)
      continue;
    const auto survives = [&](double taken) {
      remover_ = finished.probe(behind(taken + kBehindWall), 0).by;
      return remover_ == kNoSweep;
    };
    const LaterPasses::Outcome outcome =
        scene_.later->follow({behind(0), along_, point.error, wall.back().s - s,
                              work_ ? work_->for_spring_pass(point.z, point.at_exit) : 0});
    sprung_ = sprung_ || outcome.move;
    if (survives(outcome.taken)) largest = std::fmax(largest, std::abs(outcome.error - shift));
  }
  return largest;
}

void StretchLoader::find(SpeedLoads& found, bool error_counts) {
  const Loads loads = evaluate(found.speed, true);
  found.peaks.take(loads);
  if (work_ && work_->final) found.peaks.final_work_deflection = found.peaks.work_deflection;
  floor_error_ = std::isnan(loads.floor_error) ? 0 : static_cast<float>(loads.floor_error);
  found.mean_force = place_.frame.direction(loads.mean_force);
  if (error_counts) found.peaks.kept_error = static_cast<float>(kept_error(loads));
  if (model_.chatter)
    found.peaks.chatter_ratio =
        static_cast<float>(model_.chatter->ratio(engagement_, place_.motion.scaled(found.speed), spindle_));
}

/// Fills the station's `fast`, `walls` and `floor_error`, and the stress in `detail_`.
void StretchLoader::find_fast(StationLoads& station, bool error_counts) {
  StationMemo* memo = work_ || model_.chatter || scene_.settings.shift_near ? nullptr : scene_.settings.memo;
  const auto index = static_cast<std::size_t>(station.cut - scene_.record.stations().data());
  const StationMemo::Question question{move_.tool,   station.fast.speed, spindle_,
                                       error_counts, scene_.keeps_walls, remover_};
  answer_ = memo != nullptr ? memo->find(index, question) : nullptr;
  if (answer_ != nullptr) {
    station.fast = answer_->loads;
    station.walls = answer_->walls;
    station.floor_error = answer_->floor_error;
    detail_.stress = answer_->stress;
    remover_ = answer_->next_remover;
    return;
  }
  sprung_ = false;
  find(station.fast, error_counts);
  station.floor_error = floor_error_;
  if (scene_.keeps_walls) station.walls = {WallStrip(detail_.wall, false), WallStrip(detail_.wall, true)};
  answer_ = memo != nullptr && !sprung_ ? memo->add(index, question) : nullptr;
  if (answer_ == nullptr) return;
  answer_->loads = station.fast;
  answer_->walls = station.walls;
  answer_->floor_error = station.floor_error;
  answer_->stress = detail_.stress;
  answer_->next_remover = remover_;
}

/// The peaks at a multiple of the speed that `find_fast` was last given.
Peaks StretchLoader::try_scale(const SpeedLoads& programmed, double scale, bool surface) {
  const std::uint32_t remover = remover_;
  if (const StationMemo::Trial* known = answer_ != nullptr ? answer_->find(scale, remover) : nullptr) {
    remover_ = known->next_remover;
    return known->peaks;
  }
  sprung_ = false;
  Peaks peaks = programmed.peaks;
  const Loads loads = evaluate(scale * programmed.speed, surface);
  peaks.take(loads);
  if (surface) peaks.kept_error = static_cast<float>(kept_error(loads));
  if (answer_ != nullptr && !sprung_) answer_->keep({scale, remover, remover_, peaks});
  return peaks;
}

SpeedLoads StretchLoader::slowed(const SpeedLoads& fast, double speed) {
  if (!response_.serves(fast)) {
    SpeedLoads slow{FeedResponse::kLowest * fast.speed, fast.peaks};
    find(slow, false);
    response_.learn(fast, slow);
  }
  return response_.slowed(fast, speed);
}

Allowance StretchLoader::allowance(const SpeedLoads& programmed, const Limits& limits, double most) {
  const bool surface = !std::isnan(programmed.peaks.kept_error);
  const bool rising = most > 1 && usage(model_.tool(), limits, programmed.peaks, true).share <= 1;
  const auto usage_at = [&](double scale) {
    return usage(model_.tool(), limits, try_scale(programmed, scale, surface), rising);
  };
  Allowance allowed = search_.allowed_scale(usage(model_.tool(), limits, programmed.peaks, rising), usage_at,
                                            rising ? most : 1, !surface);
  if (most <= 1 || (rising ? allowed.cause != Limit::kFailureProbability : allowed.cause.has_value()))
    return allowed;
  return {std::max(allowed.scale, kAsProgrammed), Limit::kFailureProbability, true};
}

/// A faster feed bends thin work further. That is allowed where it is harmless, or where a limit bounds the
/// error.
bool StretchLoader::may_speed_up(const Peaks& programmed, const Limits& limits) const {
  if (yields_ == nullptr) return true;
  constexpr float kOfYieldStrength = 0.3F;  // Leaves room for three times the feed.
  return work_ && programmed.work_chatter <= 1 && programmed.work_overstress < kOfYieldStrength &&
         (std::isfinite(limits[Limit::kSurfaceError]) ||
          programmed.final_work_deflection < kHarmlessWorkDeflection);
}

/// Along a straight cut of even depth, station after station is the same.
bool StretchLoader::repeats_last(const StationLoads& station, const Limits& limits) const {
  const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-9 * b; };
  return last_ != nullptr && last_->cut->first_patch == station.cut->first_patch && last_limits_ == &limits &&
         std::isinf(limits[Limit::kSurfaceError]) && same(last_->fast.speed, station.fast.speed) &&
         same(last_->slow.speed, station.slow.speed) && place_.motion.turn == Vec3{} &&
         last_motion_.turn == Vec3{} && distance(place_.motion.velocity, last_motion_.velocity) < 1e-9;
}

/// `move` is the one on which the station lies. No move beside it may rise by more than the factor `most`.
void StretchLoader::load(StationLoads& station, std::uint32_t move, double most) {
  const RecordedStation& cut = *station.cut;
  const MoveBounds bounds = scene_.settings.bounds(move);
  station.allowed.scale = most;
  if (!cut.cuts()) return;
  along_ = cut.along;
  place_ = track_.station(*loads_.stretch, along_);
  const YieldingWork* yielding = scene_.settings.yielding;
  const bool was_rigid = yields_ == nullptr;
  yields_ = yielding != nullptr ? yielding->at(cut) : nullptr;
  if (was_rigid && yields_ == nullptr && most == last_most_ && repeats_last(station, bounds.limits)) {
    (station = *last_).cut = &cut;
    return;
  }
  std::tie(last_, last_motion_, last_limits_) = std::tuple(&station, place_.motion, &bounds.limits);
  last_most_ = most;
  if (std::exchange(unpacked_, cut.first_patch) != cut.first_patch)
    scene_.record.unpack(cut, loads_.stretch->tool->cutter, engagement_);
  station.hazards = misuse();
  if (scene_.settings.shift_near) shift_ = scene_.settings.shift_near(move, place_.frame.origin);
  for (SpeedLoads* loads : {&station.slow, &station.fast}) {
    loads->peaks.depth = cut.depth;
    loads->peaks.width = cut.width;
  }
  if (move_.kind == MoveKind::kRapid || spindle_ == 0) return;

  station.work = yields_ != nullptr ? yielding->compliance(cut) : nullptr;
  work_.reset();
  if (station.work != nullptr) {
    work_ = *station.work;
    yielding->add_leftover(*yields_, scene_.pace, scene_.tools, engagement_);
    unpacked_.reset();
  }
  if (const double turn = model_.chatter ? machine_turn(place_.frame, move_, scene_.settings.placements) : 0;
      turn != 0) {
    turn_axes(turn, engagement_, place_.motion);
    unpacked_.reset();
    if (work_) work_ = work_->turned(turn);
    place_.frame = place_.frame * Transform::rotation(kUnitZ, turn);
  }
  const bool error_counts = std::isfinite(bounds.limits[Limit::kSurfaceError]);
  const bool two_speeds = station.slow.speed < station.fast.speed;
  const bool lends = two_speeds && scene_.pace.is_rescheduled() && !error_counts && !model_.chatter &&
                     !work_ && station.slow.speed > FeedResponse::kLowest * station.fast.speed;
  if (two_speeds && !lends) find(station.slow, error_counts);
  find_fast(station, error_counts);
  loads_.envelope.resize(detail_.stress.size());
  for (std::size_t i = 0; i < detail_.stress.size(); ++i)
    loads_.envelope[i] = std::max(loads_.envelope[i], detail_.stress[i]);
  if (lends) station.slow = slowed(station.fast, station.slow.speed);
  if (!scene_.settings.ceilings) return;
  // Bending past what a cutter stands fails a check whatever the job's limits are.
  Limits limits = scene_.limits_of(move);
  const Comparison bending =
      Practice(model_.tool(), model_.loads.material()).bending(station.fast.peaks, spindle_);
  limits[Limit::kDeflection] = std::min(limits[Limit::kDeflection], bending.bound);
  station.allowed = allowance(station.fast, limits, most);
  if (station.allowed.scale > kAsProgrammed && !may_speed_up(station.fast.peaks, bounds.limits))
    station.allowed = {kAsProgrammed, Limit::kSurfaceError, true};
}

}  // namespace

SpeedLoads StationLoads::at(double speed) const {
  if (speed >= fast.speed || slow.speed >= fast.speed) return fast;
  const double u = (speed - slow.speed) / (fast.speed - slow.speed);
  return {speed, Peaks::between(slow.peaks, fast.peaks, u, u), lerp(slow.mean_force, fast.mean_force, u)};
}

void find_loads(const LoadScene& scene, std::size_t stretch, StretchLoads& loads) {
  const std::span<const RecordedStation> cuts = scene.record.stations(stretch);
  loads.stretch = &scene.record.track().stretches()[stretch];
  scene.pace.steps(*loads.stretch, loads.steps);
  loads.stations.assign(cuts.size(), {});
  loads.envelope.clear();
  StretchLoader loader(scene, loads);
  auto first = loads.steps.begin();
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    StationLoads& station = loads.stations[i];
    station.cut = &cuts[i];
    station.slow.speed = kInfinity;
    while (i > 0 && first + 1 != loads.steps.end() &&
           first->to <= std::min(cuts[i - 1].along + kJoint, cuts[i].along - 1e-9))
      ++first;
    const double last =
        i + 1 < cuts.size() ? std::max(cuts[i].along, cuts[i + 1].along - kJoint) : cuts[i].along;
    std::uint32_t move = first->move;
    double most = 1;
    for (auto step = first; step == first || (step != loads.steps.end() && step->from < last); ++step) {
      station.fast.speed = std::max(station.fast.speed, step->speed);
      station.slow.speed = std::min(station.slow.speed, step->speed);
      if (step->from < cuts[i].along) move = step->move;
      if (scene.settings.ceilings) most = std::max(most, scene.settings.bounds(step->move).max_increase);
    }
    if (station.slow.speed > station.fast.speed * (1 - kSameSpeed)) station.slow.speed = station.fast.speed;
    loader.load(station, move, most);
  }
}

}  // namespace fw
