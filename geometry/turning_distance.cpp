#include "geometry/turning_distance.hpp"

#include <array>
#include <tuple>

#include "geometry/across.hpp"
#include "geometry/leg_search.hpp"

namespace fw {
namespace {

using namespace leg_search;

/// From `first` at t = 0 to `first + change` at t = 1, and `arch`·t(1 − t) above the line between them.
struct Parabola {
  double first, change, arch;

  double at(double t) const { return first + t * (change + arch * (1 - t)); }
  double slope(double t) const { return change + arch * (1 - 2 * t); }
  double highest_place() const {
    return std::abs(change) < arch ? 0.5 + change / (2 * arch) : change > 0 ? 1 : 0;
  }
  double lowest_place() const { return Parabola{0, -change, -arch}.highest_place(); }
};

/// A point as the tool sees it along one leg.
struct Course {
  Parabola z, square;
};

struct Place {
  std::size_t leg = 0;
  double t = 0, value = 0;
};

}  // namespace

std::optional<Distance> turning_distance(const ConvexSolid& solid, std::span<const Pose> poses,
                                         const Vec3& point, double enough) {
  std::array<Course, kMostTurningLegs> courses;
  Place highest{.value = -kInfinity}, inmost{.value = kInfinity};
  Vec3 offset = point - poses[0].tip;
  double z = dot(offset, poses[0].axis), square = dot(offset, offset) - z * z;
  for (std::size_t leg = 0; leg + 1 < poses.size(); ++leg) {
    const Pose &from = poses[leg], &to = poses[leg + 1];
    const Vec3 travel = to.tip - from.tip, swing = to.axis - from.axis;
    offset = point - to.tip;
    const double next_z = dot(offset, to.axis), next_square = dot(offset, offset) - next_z * next_z;
    const double climb = next_z - z, both = z + next_z,
                 arch = dot(travel, swing) + both * dot(swing, swing) / 4;
    const Course& course = courses[leg] = {
        {z, climb, arch}, {square, next_square - square, climb * climb - dot(travel, travel) - both * arch}};
    const double up = course.z.highest_place(), in = course.square.lowest_place();
    if (const double value = course.z.at(up); value > highest.value) highest = {leg, up, value};
    if (const double value = course.square.at(in); value < inmost.value) inmost = {leg, in, value};
    z = next_z;
    square = next_square;
  }
  const ConvexSolid::Plain& plain = solid.plain();
  if (highest.value >= plain.top - plain.radius) return std::nullopt;
  const double reach = plain.radius + enough;
  if (-highest.value > enough || reach < 0 || inmost.value > reach * reach) return Distance{kInfinity};

  const double core = plain.radius - plain.corner,
               inside = core + std::min(plain.corner - highest.value, 0.0);
  if (inside > 0 && courses[highest.leg].square.at(highest.t) <= inside * inside)
    return Distance{-highest.value, -axis_at(poses[highest.leg], poses[highest.leg + 1], highest.t)};

  // From where the side is nearest, on toward where the floor is, for as long as the distance falls.
  Sample least{.planar = {kInfinity}};
  std::size_t best = 0;
  const bool forward = highest.leg > inmost.leg;
  double guess = inmost.t;
  for (std::size_t leg = inmost.leg; true; leg = forward ? leg + 1 : leg - 1) {
    const Course& course = courses[leg];
    const auto at = [&](double t) __attribute__((always_inline)) {
      return sample(solid, t, course.square.at(t), course.square.slope(t) / 2, -course.square.arch,
                    course.z.at(t), course.z.slope(t));
    };
    const Sample found = minimise(at, guess);
    if (found.value() < least.value()) std::tie(least, best) = std::pair(found, leg);
    // Within the corner's reach the legs' floors are scallops, of which the next may be the nearer.
    if (leg == highest.leg || (found.planar.normal_z == 0 && found.t != (forward ? 1 : 0))) break;
    guess = forward ? 0 : 1;
  }
  if (least.value() > enough) return Distance{kInfinity};
  const Vec3 axis = axis_at(poses[best], poses[best + 1], least.t);
  offset = point - lerp(poses[best].tip, poses[best + 1].tip, least.t);
  return in_space(least.planar, across(offset, axis), axis);
}

}  // namespace fw
