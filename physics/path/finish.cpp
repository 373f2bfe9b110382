#include "physics/path/finish.hpp"

#include <map>

#include "geometry/parallel.hpp"
#include "physics/workpiece/compliance.hpp"

namespace fw {
namespace {

/// A wall is followed back through this many skims at most; each leaves a small part of the last one's error.
constexpr int kMostSkims = 4;

/// An offset at an edge moves only the end of the range that is further from the face.
void widen(double& low, double& high, double value, bool at_edge = false) {
  if (!at_edge || value < 0) low = std::fmin(low, value);
  if (!at_edge || value >= 0) high = std::fmax(high, value);
}

void close_range(double& low, double& high) {
  if (std::isnan(low)) low = high;
  if (std::isnan(high)) high = low;
}

}  // namespace

void Finish::add(const StretchLoads& loads) {
  for (const StationLoads& station : loads.stations) {
    if (station.walls[0].empty() && station.walls[1].empty()) continue;
    walls_.push_back({station.cut->along, station.walls, station.floor_error, station.work});
    yields_ = yields_ || station.work != nullptr;
    largest_error_ = std::fmax(largest_error_, station.fast.peaks.largest_error());
  }
}

/// The nearest station to a touch, if the work yields there.
const Finish::Walls* Finish::yielding_near(const Touch& at) const {
  if (!yields_) return nullptr;
  auto nearest = std::ranges::lower_bound(walls_.begin(), walls_.end() - 1, at.along, {}, &Walls::along);
  if (nearest != walls_.begin() && at.along - (nearest - 1)->along < nearest->along - at.along) --nearest;
  // A flat end has made a point of the floor by the time that its axis passes it.
  const bool near = std::abs(nearest->along - at.along) < 3 * Track::spacing(*at.stretch->tool);
  return near && nearest->work != nullptr ? &*nearest : nullptr;
}

std::pair<const Finish::Walls*, const Finish::Walls*> Finish::walls_around(const Touch& at) const {
  const double reach = 2 * Track::spacing(*at.stretch->tool);
  const double first = std::max(at.along - reach, track_.start_of(*at.stretch));
  const double last = std::min(at.along + reach, track_.end_of(*at.stretch));
  const auto has_wall = [&](const Walls& walls) { return !walls.strips[at.at_exit ? 1 : 0].empty(); };
  const auto begin = std::ranges::upper_bound(walls_, first, {}, &Walls::along),
             end = std::ranges::upper_bound(walls_, last, {}, &Walls::along);
  const auto middle = std::ranges::lower_bound(begin, end, at.along, {}, &Walls::along);
  const auto after = std::find_if(middle, end, has_wall);
  const auto before = std::find_if(std::reverse_iterator(middle), std::reverse_iterator(begin), has_wall);
  const Walls* b = after != end ? &*after : nullptr;
  const Walls* a = before.base() != begin ? &*before : b;
  return {a, b != nullptr ? b : a};
}

/// The stock forgets a pass once a deeper one along the same wall holds all of it, and then names the deeper
/// one, whose flutes only brushed the point. So a pass counts as the maker only at heights where it cut.
Touch Finish::maker_of(const SurfacePoint& point) const {
  const Touch named = scene_.later->touch(point.by, point.point);
  if (named.on_floor) return named;
  const auto cut_there = [&](const Walls* walls) {
    if (walls == nullptr) return false;
    const WallStrip& strip = walls->strips[named.at_exit ? 1 : 0];
    return strip.s0 <= named.s && named.s <= strip.s1;
  };
  const auto [before, after] = walls_around(named);
  return cut_there(before) && cut_there(after) ? named : scene_.later->first_touch(named, point.point);
}

LaterPasses::Wall Finish::wall_at(const Touch& at, const Vec3& point) const {
  LaterPasses::Wall made{point, at.along};
  if (const Walls* near = yielding_near(at))
    made.compliance = near->work->for_spring_pass(at.stretch->tool->cutter.at(at.s).z, at.at_exit);
  const auto [a, b] = walls_around(at);
  if (a == nullptr) return made;
  const WallStrip &from = a->strips[at.at_exit ? 1 : 0], &to = b->strips[at.at_exit ? 1 : 0];
  made.error =
      std::lerp(from.at(at.s), to.at(at.s), a == b ? 0 : (at.along - a->along) / (b->along - a->along));
  made.top = std::max(0.0, std::max(from.s1, to.s1) - at.s);
  return made;
}

Finish::Made Finish::made_by(const SurfacePoint& point) const {
  if (point.by == Depth::kBlank || point.by == kNoSweep) return {};
  const LaterPasses& later = *scene_.later;
  std::optional<Touch> pass = maker_of(point);
  Made made{0, scene_.pace.step_at(*pass->leg, pass->along).move};
  if (const Walls* near = yielding_near(*pass)) {
    const WorkCompliance& work = *near->work;
    const double z = pass->stretch->tool->cutter.at(pass->s).z;
    const bool on_its_side = work.both_sides || work.at_exit == pass->at_exit;
    if (pass->on_floor ? work.floor : on_its_side)
      made.compliance = pass->on_floor ? work.at(0, 2) : std::max(work.at(z, 0), work.at(z, 2));
    if (pass->on_floor) made.error = near->floor_error;
  }
  if (pass->on_floor) return made;
  // The error is that of the pass that made the point, or what is left of that of a wall which it skimmed.
  Vec3 on_wall = point.point;
  const double oversize = later.oversize_at(*pass);
  for (int skims = 0; pass; ++skims) {
    const LaterPasses::Outcome outcome = later.follow(wall_at(*pass, on_wall));
    if (outcome.taken < distance(on_wall, point.point) - 2 * kLeastLayer) break;
    if ((skims == 0 && oversize != 0) || std::abs(outcome.error + oversize) > std::abs(made.error + oversize))
      made = {outcome.error, outcome.move.value_or(made.move), made.compliance};
    pass = skims < kMostSkims ? later.skimmed(*pass, on_wall, largest_error_) : std::nullopt;
    if (pass) on_wall -= pass->gap * pass->outward;
  }
  return made;
}

std::vector<Finish::Made> Finish::errors(const std::vector<SurfacePoint>& points) const {
  std::vector<Made> made(points.size());
  parallel_for(points.size(), [&](std::size_t i) { made[i] = made_by(points[i]); });
  return made;
}

FinalSurface Finish::surface(const StockSurface& meshed) const {
  FinalSurface surface{meshed.mesh};
  for (const SurfacePoint& point : meshed.points) surface.points.push_back(point.point);
  for (const Made& made : errors(meshed.points)) {
    surface.error.push_back(static_cast<float>(made.error));
    surface.move.push_back(made.move);
    if (yields_) surface.compliance.push_back(static_cast<float>(made.compliance));
  }
  return surface;
}

std::vector<FaceResult> Finish::faces(const SampledFaces& sampled, double tolerance) const {
  const auto& [samples, offsets] = sampled;
  std::vector<SurfacePoint> points(samples.size());
  std::ranges::transform(offsets, points.begin(), &FaceOffset::surface);
  const std::vector<Made> made = errors(points);

  std::map<std::uint32_t, std::pair<FaceResult, int>> faces;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    auto& [face, count] = faces[samples[i].face];
    face.face = samples[i].face;
    face.centre = lerp(face.centre, samples[i].point, 1.0 / ++count);
    const auto& [surface, left, at_edge] = offsets[i];
    const bool blank_face = std::isnan(made[i].error) && std::abs(left) <= tolerance;
    if (blank_face) continue;
    if (at_edge && std::abs(left) <= tolerance) continue;
    const double deflection = at_edge ? kNone : made[i].error;
    widen(face.path_min, face.path_max, left, at_edge);
    widen(face.deflection_min, face.deflection_max, deflection);
    widen(face.total_min, face.total_max, left + (std::isnan(deflection) ? 0 : deflection), at_edge);
  }
  std::vector<FaceResult> results;
  results.reserve(faces.size());
  for (const auto& [number, counted] : faces) {
    FaceResult& face = results.emplace_back(counted.first);
    close_range(face.path_min, face.path_max);
    close_range(face.total_min, face.total_max);
    face.in_tolerance = !(std::max(face.total_max, -face.total_min) > tolerance);
  }
  return results;
}

}  // namespace fw
