#include "geometry/sweeps.hpp"

#include <bit>
#include <optional>
#include <utility>

#include "geometry/across.hpp"
#include "geometry/nearest.hpp"
#include "geometry/turning_distance.hpp"

namespace fw {
namespace {

/// mm. Further than this from a sweep's surface, the distance to its chord serves.
constexpr double kNearSurface = 0.012;
/// Legs are joined up to this length and this deviation, both of the tool's radius, and this turn of the
/// axis. Longer sweeps are fewer to keep, but their chords bound them less closely.
constexpr double kLongestSweep = 1.4, kMostDeviation = 0.006, kWidestSwing = 4 * Sweeps::kLegTurn;

/// Whether the legs' distances from any point fall and then rise, so that a walk finds the least.
bool has_one_valley(const Sweep& sweep) {
  const ConvexSolid& part = sweep.solid->parts.front();
  return !sweep.turns &&
         (sweep.level || part.ball_radius() > 0 || (part.is_plain() && !(sweep.sinks && sweep.rises)));
}

bool is_below(const Pose& a, const Pose& b) {
  const double drop = dot(b.tip - a.tip, a.axis);
  return a.axis == b.axis && drop >= 0 && distance(a.tip + drop * a.axis, b.tip) < 1e-7;
}

/// Sweeps::distance() for a ball that does not turn, or nothing where the side is nearer. It compares
/// squares, and so takes one root for all the legs.
std::optional<Distance> ball_distance(const Sweep& sweep, const Pose* poses, const Vec3& point,
                                      double enough) {
  const ConvexSolid& ball = sweep.solid->parts.front();
  const double radius = ball.ball_radius();
  const Vec3 from_tip = point - radius * poses->axis;
  struct Foot {
    Vec3 offset;
    double t, square;
  };
  const auto foot = [&](int first, int last) {
    const Vec3 start = from_tip - poses[first].tip, travel = poses[last].tip - poses[first].tip;
    const double t = project(start, travel);
    const Vec3 offset = start - t * travel;
    return Foot{offset, t, dot(offset, offset)};
  };
  const auto legs = static_cast<int>(sweep.legs);
  Foot best = foot(0, legs);
  if (dot(best.offset, poses->axis) >= 0) return std::nullopt;
  const double outer = radius + std::min(kNearSurface, enough) + sweep.deviation,
               inner = radius - kNearSurface - sweep.deviation;
  if (sweep.deviation >= kExact && best.square < outer * outer && best.square > inner * inner) {
    const int start = std::min(static_cast<int>(best.t * legs), legs - 1);
    best = foot(start, start + 1);
    const Vec3 leg = poses[start + 1].tip - poses[start].tip;
    const double t = best.t;
    for (const int way : {-1, 1}) {
      const double rest = way < 0 ? t : 1 - t;
      if (rest * rest * dot(leg, leg) > sweep.overlap * sweep.overlap) continue;
      for (int i = start + way; i >= 0 && i < legs; i += way) {
        const Foot next = foot(i, i + 1);
        if (next.square > best.square) break;
        best = next;
      }
    }
  }
  const double length = std::sqrt(best.square);
  if (dot(best.offset, poses->axis) >= ball.ball_rim() * length) return std::nullopt;
  return Distance{length - radius, (1 / length) * best.offset};
}

/// A turning axis twists a swept volume out of convexity, as a saddle that sinks by a quarter of its twist:
/// along the axis on its side, and along the swing on its floor. A ball only leaves its chord.
double twist(const ConvexSolid& part, const Pose& from, const Pose& to, const Hull& hull) {
  const Vec3 swing = to.axis - from.axis;
  const double turn = norm(swing), height = dot(hull.centre - from.tip, from.axis);
  double along = 0, across = 0;
  for (int i = 0; i < hull.count; ++i) {
    along = std::max(along, std::abs(dot(hull.offset(i), from.axis)));
    across = std::max(across, std::abs(dot(hull.offset(i), swing)));
  }
  const bool near_floor = part.ball_radius() == 0 && height - along < part.corners().front().z + across;
  return std::max(along * turn, near_floor ? across : 0) / 2;
}

/// As swept_excess(), for a way that strays from the straight one by `aside` and `axial`.
Excess straying_excess(const Solid& solid, const Pose& from, const Pose& to, double aside, double axial,
                       const Hull& hull, double enough) {
  const ConvexSolid& part = *std::ranges::min_element(solid.parts, {}, [&](const ConvexSolid& candidate) {
    return nearest(candidate, from, to, hull.centre).distance.value;
  });
  const bool turns = from.axis != to.axis;
  const double more = axial + (turns ? twist(part, from, to, hull) : 0);
  // A convex function is greatest at a corner.
  HullDistances found;
  find_distances(part, from, to, aside, hull, found);
  const bool rough = !part.is_plain() && (turns || std::abs(dot(to.tip - from.tip, from.axis)) > 1e-9);
  for (int worst = found.furthest; true;) {
    if (found.value[worst] + more <= enough) return {found.value[worst] + more, {}, worst};
    const Vec3 point = hull.centre + hull.offset(worst);
    if (!rough)
      return {found.value[worst] + more, distance_at(part, from, to, found.t[worst], point).gradient, worst};
    const Distance exact = nearest(part, from, to, point).distance;
    const auto value = static_cast<float>(exact.value + aside);
    if (value + more > enough) return {value + more, exact.gradient, worst};
    found.value[worst] = value;
    worst = static_cast<int>(std::max_element(found.value.begin(), found.value.begin() + hull.count) -
                             found.value.begin());
  }
}

/// Between two poses a turning solid bulges by the sagitta of its arc.
double bulge(const Solid& solid) {
  return (solid.height + solid.radius) * Sweeps::kLegTurn * Sweeps::kLegTurn / 8;
}

Box upright_bounds(const Solid& solid, std::span<const Pose> poses) {
  Box tips;
  for (const Pose& pose : poses) tips.add(pose.tip);
  const Box body = solid.bounds(poses.front().axis);
  return {tips.min + body.min, tips.max + body.max};
}

Box turning_bounds(const Solid& solid, std::span<const Pose> poses) {
  Box box;
  for (const Pose& pose : poses) {
    const Box body = solid.bounds(pose.axis);
    box.add(pose.tip + body.min);
    box.add(pose.tip + body.max);
  }
  return box.grown(bulge(solid));
}

/// How far the point lies beyond the box's furthest face. No solid inside the box is nearer, or deeper.
double beyond(const Box& box, const Vec3& point) {
  const Vec3 under = box.min - point, over = point - box.max;
  return std::max(std::max(std::max(under.x, over.x), std::max(under.y, over.y)), std::max(under.z, over.z));
}

void note_rise(Sweep& sweep, double rise) {
  sweep.sinks = sweep.sinks || rise <= -1e-9;
  sweep.rises = sweep.rises || rise >= 1e-9;
  sweep.level = !sweep.turns && !sweep.sinks && !sweep.rises;
}

/// mm. The grains in which places are hashed, to find the same course again and one close beside it.
constexpr double kSameCourse = 1.0 / 9973, kCloseCourse = 0.253;

/// Mixes in where the tip is, seen along the axis. The odd offset keeps round numbers off a grain's edge.
std::uint64_t with_place(std::uint64_t hash, const Pose& pose, double grain) {
  const Vec3 place = across(pose.tip, pose.axis) * (1 / grain);
  for (int k = 0; k < 3; ++k) {
    hash = (std::rotl(hash, 23) ^ static_cast<std::uint64_t>(static_cast<std::int64_t>(place[k] + 0.37))) *
           0x9E3779B97F4A7C15U;
  }
  return hash;
}

bool same(const Pose& a, const Pose& b) { return a.tip == b.tip && a.axis == b.axis; }

}  // namespace

Distance swept_distance(const Solid& solid, const Pose& from, const Pose& to, const Vec3& point) {
  return nearest(solid, from, to, point).distance;
}

Excess swept_excess(const Solid& solid, const Pose& from, const Pose& to, const Hull& hull, double enough) {
  return straying_excess(solid, from, to, 0, 0, hull, enough);
}

std::uint32_t Sweeps::add(const Solid& solid, const Pose& from, const Pose& to, bool fresh) {
  const bool continues = !sweeps_.empty() && sweeps_.back().solid == &solid && same(poses_.back(), from);
  if (!continues || fresh || !extend(sweeps_.back(), to)) {
    finish();
    if (!continues) poses_.push_back(from);
    Sweep& sweep = sweeps_.emplace_back(
        Sweep{&solid, static_cast<std::uint32_t>(poses_.size() - 1), 1, fw::distance(from.tip, to.tip)});
    sweep.turns = from.axis != to.axis;
    note_rise(sweep, dot(to.tip - from.tip, from.axis));
    sweep.continues = continues;
  }
  poses_.push_back(to);
  return static_cast<std::uint32_t>(poses_.size() - 2);
}

bool Sweeps::extend(Sweep& sweep, const Pose& to) {
  const Pose &start = poses_[sweep.first], &from = poses_.back();
  const Vec3 leg = to.tip - from.tip, chord = to.tip - start.tip, swing = to.axis - start.axis;
  Sweep longer = sweep;
  longer.length += norm(leg);
  longer.turns = sweep.turns || from.axis != to.axis;
  note_rise(longer, dot(leg, to.axis));
  if (++longer.legs > (has_one_valley(longer) ? 24U : kMostTurningLegs) ||
      longer.length > kLongestSweep * sweep.solid->radius)
    return false;
  if (norm(swing) > kWidestSwing) return false;
  // Every leg must head along the chord, within about 6 degrees.
  const double square = dot(chord, chord);
  const double per_square = 1 / square;
  double strays = 0, aside = 0, axial = 0;  // As squares.
  for (std::uint32_t i = sweep.first; i <= sweep.first + sweep.legs; ++i) {
    const Pose& pose = poses_[i];
    const Vec3 step = (i == sweep.first + sweep.legs ? to.tip : poses_[i + 1].tip) - pose.tip;
    const double along = dot(step, chord);
    if (along <= 0 || along * along < 0.99 * square * dot(step, step)) return false;
    const double t = dot(pose.tip - start.tip, chord) * per_square;
    const Vec3 off = pose.tip - start.tip - t * chord;
    const double up = dot(off, start.axis);
    double whole = dot(off, off);
    if (longer.turns) {
      const double sum =
          norm(off) + sweep.solid->height * norm(pose.axis - normalized(start.axis + t * swing));
      whole = sum * sum;
    }
    strays = std::max(strays, whole);
    aside = std::max(aside, whole - up * up);
    axial = std::max(axial, up * up);
  }
  longer.deviation = std::sqrt(strays);
  longer.aside = longer.turns ? 0 : std::sqrt(aside);
  longer.axial = longer.turns ? longer.deviation : std::sqrt(axial);
  if (longer.deviation > kMostDeviation * sweep.solid->radius) return false;
  const Vec3 last = from.tip - poses_[poses_.size() - 2].tip;
  longer.overlap = std::max(longer.overlap, sweep.solid->radius * norm(normalized(leg) - normalized(last)));
  sweep = longer;
  return true;
}

void Sweeps::finish() {
  if (!sweeps_.empty() && sweeps_.back().bounds.empty()) close(sweeps_.back());
}

void Sweeps::close(Sweep& sweep) {
  std::uint64_t hash = sweep.legs;
  const Pose* poses = &poses_[sweep.first];
  for (std::uint32_t i = 0; i <= sweep.legs; ++i) {
    sweep.lowest = std::min(i == 0 ? kInfinity : sweep.lowest, dot(poses[i].tip, poses[0].axis));
    hash = with_place(hash, poses[i], kSameCourse);
  }
  const std::span<const Pose> course(poses, sweep.legs + 1);
  sweep.bounds = sweep.turns ? turning_bounds(*sweep.solid, course) : upright_bounds(*sweep.solid, course);

  const auto [place, is_new] = seen_.try_emplace(hash, size() - 1);
  const Sweep& earlier = sweeps_[place->second];
  if (!is_new && earlier.solid == sweep.solid && earlier.legs == sweep.legs) {
    sweep.repeats = std::equal(poses, poses + sweep.legs + 1, &poses_[earlier.first], same);
    if (!sweep.turns && !sweep.solid->undercuts &&
        std::equal(poses, poses + sweep.legs + 1, &poses_[earlier.first], is_below)) {
      sweep.deepens = place->second;
    }
  }
  if (!sweep.repeats) place->second = size() - 1;
  if (sweep.level && !sweep.repeats && sweep.deepens == kNoSweep) find_shadowed(sweep);
}

void Sweeps::find_shadowed(Sweep& sweep) {
  const Pose &first = poses_[sweep.first], &last = poses_[sweep.first + sweep.legs];
  const std::uint64_t hash =
      with_place(with_place(~std::uint64_t{sweep.legs}, first, kCloseCourse), last, kCloseCourse);
  const auto place = seen_.try_emplace(hash, size() - 1).first;
  const std::uint32_t id = std::exchange(place->second, size() - 1);
  const Sweep& earlier = sweeps_[id];
  if (earlier.solid == sweep.solid && earlier.legs == sweep.legs && earlier.level &&
      poses_[earlier.first].axis == first.axis && earlier.lowest > sweep.lowest)
    sweep.shadows = id;
}

void Sweeps::bound_distances(std::uint32_t id, const Hull& hull, HullDistances& distances) const {
  const Sweep& sweep = sweeps_[id];
  const ConvexSolid& part = sweep.solid->parts.front();
  const Pose &a = poses_[sweep.first], &b = poses_[sweep.first + sweep.legs];
  if (!part.is_plain() && !sweep.turns && std::abs(dot(b.tip - a.tip, a.axis)) > 0.01 * sweep.solid->radius) {
    for (int i = 0; i < hull.count; ++i) {
      distances.value[i] = static_cast<float>(
          nearest(part, a, b, hull.centre + hull.offset(i)).distance.value + sweep.deviation);
    }
    return;
  }
  find_distances(part, a, b, sweep.aside, hull, distances);
  for (int i = 0; i < hull.count; ++i) distances.value[i] += static_cast<float>(sweep.axial);
}

Distance Sweeps::chord_distance(std::uint32_t id, const Vec3& point) const {
  const Sweep& sweep = sweeps_[id];
  return nearest(*sweep.solid, poses_[sweep.first], poses_[sweep.first + sweep.legs], point).distance;
}

Distance Sweeps::leg_distance(const Solid& solid, std::uint32_t leg, const Vec3& point,
                              double& nearest_t) const {
  const Nearest found = nearest(solid, poses_[leg], poses_[leg + 1], point);
  nearest_t = found.t;
  return found.distance;
}

Distance Sweeps::distance(std::uint32_t id, const Vec3& point, double enough) const {
  const Sweep& sweep = sweeps_[id];
  const Pose* poses = &poses_[sweep.first];
  // A plane bounds only one of a flat end's floor and side, and this quickly bounds another.
  if ((sweep.turns ? beyond(sweep.bounds, point) : sweep.lowest - dot(point, poses->axis)) > enough)
    return {kInfinity};
  if (sweep.solid->parts.size() == 1) {
    const ConvexSolid& part = sweep.solid->parts.front();
    if (part.ball_radius() > 0 && !sweep.turns) {
      if (const std::optional<Distance> found = ball_distance(sweep, poses, point, enough)) return *found;
    } else if (part.ball_radius() == 0 && part.is_plain() && sweep.turns) {
      if (const auto found = turning_distance(part, {poses, sweep.legs + 1}, point, enough)) return *found;
    }
  }
  const Nearest chord = nearest(*sweep.solid, poses[0], poses[sweep.legs], point);
  if (chord.distance.value - sweep.deviation > enough) return chord.distance;
  if (sweep.deviation < kExact || std::abs(chord.distance.value) > kNearSurface + sweep.deviation)
    return chord.distance;
  // No leg is nearer than the plane of the lowest tip.
  const double least = sweep.turns ? -kInfinity : sweep.lowest - dot(point, poses->axis) + kExact;
  if ((chord.t == 0 || chord.t == 1) && chord.distance.value <= least) return chord.distance;

  const auto legs = static_cast<int>(sweep.legs);
  const int start = std::min(static_cast<int>(chord.t * legs), legs - 1);
  const Nearest first = nearest(*sweep.solid, poses[start], poses[start + 1], point);
  Distance best = first.distance;
  if (best.value <= least) return best;
  // Beside a wall, too, the legs' distances have one valley; under a flat end any leg may be the lowest.
  const bool walk = has_one_valley(sweep) ||
                    (std::abs(dot(best.gradient, poses[start].axis)) < 0.7 && chord.distance.value > -0.02);
  const double length = fw::distance(poses[start].tip, poses[start + 1].tip);
  for (const int way : {-1, 1}) {
    if (walk && (way < 0 ? first.t : 1 - first.t) * length > sweep.overlap) continue;
    for (int i = start + way; i >= 0 && i < legs; i += way) {
      const Distance next = nearest(*sweep.solid, poses[i], poses[i + 1], point).distance;
      if (next.value < best.value) {
        best = next;
      } else if (walk && next.value > best.value) {
        break;
      }
    }
  }
  return best;
}

double Sweeps::support(std::uint32_t id, const Vec3& direction) const {
  const Sweep& sweep = sweeps_[id];
  double reach = -kInfinity;
  for (std::uint32_t i = sweep.first; i <= sweep.first + sweep.legs; ++i) {
    const Pose& pose = poses_[i];
    reach = std::max(
        reach, dot(direction, pose.tip) + (sweep.turns ? sweep.solid->support(direction, pose.axis) : 0));
  }
  if (sweep.turns) return reach + bulge(*sweep.solid);
  return reach + sweep.solid->support(direction, poses_[sweep.first].axis);
}

Excess Sweeps::excess(std::uint32_t id, const Hull& hull, double enough) const {
  const Sweep& sweep = sweeps_[id];
  const Pose* poses = &poses_[sweep.first];
  const Pose &first = poses[0], &last = poses[sweep.legs];
  // The twist of a wide turn leaves the chord's bound on a flat end too loose to be worth finding.
  if (!sweep.turns || sweep.solid->parts.front().ball_radius() > 0 ||
      fw::distance(first.axis, last.axis) < 2 * kLegTurn) {
    const Excess by_chord =
        straying_excess(*sweep.solid, first, last, sweep.aside, sweep.axial, hull, enough);
    if (by_chord.value <= enough || by_chord.value - 2 * sweep.deviation > enough) return by_chord;
  }
  // The legs' deviation from the chord decides, so the one that holds the centre best is asked.
  const double t = nearest(*sweep.solid, first, last, hull.centre).t;
  const std::uint32_t leg = std::min(static_cast<std::uint32_t>(t * sweep.legs), sweep.legs - 1);
  return swept_excess(*sweep.solid, poses[leg], poses[leg + 1], hull, enough);
}

double Sweeps::step_down(std::uint32_t id) const {
  const Sweep& sweep = sweeps_[id];
  if (sweep.deepens == kNoSweep) return kInfinity;
  const Pose *own = &poses_[sweep.first], *earlier = &poses_[sweeps_[sweep.deepens].first];
  double drop = 0;
  for (std::uint32_t i = 0; i <= sweep.legs; ++i)
    drop = std::max(drop, dot(earlier[i].tip - own[i].tip, own[i].axis));
  return drop;
}

}  // namespace fw
