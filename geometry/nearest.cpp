#include "geometry/nearest.hpp"

#include "geometry/across.hpp"
#include "geometry/leg_search.hpp"

namespace fw {
namespace {

using namespace leg_search;

Nearest nearest_turning(const ConvexSolid& solid, const Pose& a, const Pose& b, const Vec3& point) {
  const Vec3 travel = b.tip - a.tip, swing = b.axis - a.axis, start = point - a.tip;
  const double sag = dot(swing, swing) / 2, height = dot(start, a.axis);
  const double linear = dot(start, swing) - dot(travel, a.axis), bow = dot(travel, swing);
  const double start_square = dot(start, start), along = dot(start, travel), length = dot(travel, travel);
  const Vec3 velocity = travel + height * swing, sideways = across(velocity, a.axis);
  const double speed = dot(sideways, sideways);
  const auto at = [&](double t) __attribute__((always_inline)) {
    const double factor = unit_factor(t, sag), z = factor * (height + t * (linear - t * bow));
    const double climb = factor * (linear - 2 * t * bow) + (1 - 2 * t) * sag * z;
    return sample(solid, t, start_square + t * (t * length - 2 * along) - z * z,
                  t * length - along - z * climb, speed, z, climb);
  };
  const Sample least = minimise(at, project(start - height * a.axis, sideways));
  const Vec3 axis = axis_at(a, b, least.t), offset = start - least.t * travel;
  return {least.t, in_space(least.planar, across(offset, axis), axis)};
}

/// A point as a tool that does not turn sees it, from the place along the leg that is abreast of it.
struct Passing {
  double t = 0;
  Vec3 radial, sideways;
  double z = 0, rise = 0;
};

/// For a plain solid that sinks or rises. Going the way in which it sinks, its floor comes nearer to the
/// point and its side goes further off. Inside, it is nearest where the two are equally far, which is a
/// quadratic. Outside both, Newton's method goes on from there.
Nearest nearest_on_ramp(const ConvexSolid::Plain& plain, const Vec3& axis, const Passing& p) {
  const double way = p.rise < 0 ? 1 : -1, rate = std::abs(p.rise), room = p.rise < 0 ? 1 - p.t : p.t;
  const double core = plain.radius - plain.corner, under = plain.corner - p.z;
  const double square = dot(p.radial, p.radial), speed = dot(p.sideways, p.sideways),
               leaving = -way * dot(p.radial, p.sideways), reach = core + under;
  const auto place = [&](double step) { return step < room ? p.t + way * step : (way + 1) / 2; };
  const auto square_at = [&](double step) { return square + step * (2 * leaving + step * speed); };
  // Most points lie under the floor at its lowest, or over it.
  const double last_floor = under - rate * room, last_reach = core + std::min(last_floor, 0.0);
  if (last_reach > 0 && square_at(room) <= last_reach * last_reach)
    return {place(room), {last_floor - plain.corner, -axis}};

  double step = 0;
  if (const double spare = reach * reach - square; reach > 0 && spare > 0 && room > 0) {
    const double slope = leaving + reach * rate;
    const double root = std::sqrt(std::max(0.0, slope * slope + (speed - rate * rate) * spare));
    step = std::min(spare / (slope + root), room);
  }
  double r = 0, growth = 0, side = 0, floor = 0;
  for (int i = 0; i < 8; ++i) {
    r = std::sqrt(std::max(square_at(step), 1e-24));
    const double per_r = 1 / r;
    growth = (leaving + step * speed) * per_r;
    side = r - core;
    floor = under - rate * step;
    if (side <= 0 || floor <= 0) break;
    const double pull = floor * rate - side * growth;
    const double next = std::clamp(
        step + pull / (growth * growth + rate * rate + side * per_r * (speed - growth * growth)), 0.0, room);
    // Half the distance's square would fall by about half of this product.
    const double far = std::sqrt(side * side + floor * floor);
    if (pull * (next - step) < far * tolerance(far - plain.corner)) break;
    step = next;
  }
  const bool outside = side > 0 && floor > 0;
  const double value = outside ? std::sqrt(side * side + floor * floor) : std::max(side, floor);
  // Where the corner makes the surface, that lies along the travel.
  const bool by_corner = step > 0 && step < room && growth > 0 && (!outside || value < kExact);
  const double out = by_corner      ? rate
                     : outside      ? side
                     : side > floor ? 1
                                    : 0,
               down = by_corner ? growth
                      : outside ? floor
                                : 1 - out;
  const double scale = 1 / (by_corner ? std::sqrt(out * out + down * down) : outside ? value : 1);
  const Vec3 gradient = (scale * out / r) * (p.radial - way * step * p.sideways) - scale * down * axis;
  return {place(step), {value - plain.corner, r > 1e-9 ? gradient : -axis}};
}

Nearest nearest_upright(const ConvexSolid& solid, const Vec3& axis, const Vec3& travel, const Vec3& start) {
  const double height = dot(start, axis), rise = dot(travel, axis);
  const Vec3 radial = start - height * axis, sideways = travel - rise * axis;
  const double abreast = project(radial, sideways);
  const Passing p{abreast, radial - abreast * sideways, sideways, height - abreast * rise, rise};
  if (std::abs(rise) < 1e-9) return {abreast, in_space(solid.distance(norm(p.radial), p.z), p.radial, axis)};
  // The closed form knows no top.
  if (solid.is_plain() && height - std::min(rise, 0.0) < solid.plain().top - solid.plain().radius)
    return nearest_on_ramp(solid.plain(), axis, p);

  const double square = dot(p.radial, p.radial), leaving = -dot(p.radial, sideways),
               speed = dot(sideways, sideways);
  const auto at = [&](double t) __attribute__((always_inline)) {
    const double step = t - abreast, spreading = leaving + step * speed;
    return sample(solid, t, square + step * (leaving + spreading), spreading, speed, height - t * rise,
                  -rise);
  };
  const Sample least = minimise(at, abreast);
  return {least.t, in_space(least.planar, radial - least.t * sideways, axis)};
}

}  // namespace

Distance distance_at(const ConvexSolid& solid, const Pose& from, const Pose& to, double t,
                     const Vec3& point) {
  const Vec3 axis = axis_at(from, to, t), offset = point - lerp(from.tip, to.tip, t);
  const double z = dot(offset, axis);
  const Vec3 radial = offset - z * axis;
  return in_space(solid.distance(norm(radial), z), radial, axis);
}

Nearest nearest(const ConvexSolid& solid, const Pose& from, const Pose& to, const Vec3& point) {
  const bool turns = from.axis != to.axis;
  const Vec3 travel = to.tip - from.tip, start = point - from.tip;
  if (const double radius = solid.ball_radius(); radius > 0) {
    // While the axis turns, the centre leaves its chord by too little to move the nearest place.
    const Vec3 from_centre = start - radius * from.axis;
    const double t = project(from_centre, turns ? travel + radius * (to.axis - from.axis) : travel);
    const Vec3 axis = turns ? axis_at(from, to, t) : from.axis, offset = start - t * travel - radius * axis;
    if (const double up = dot(offset, axis); up < 0) {
      const double length = norm(offset);
      if (up < solid.ball_rim() * length) return {t, {length - radius, (1 / length) * offset}};
    }
  }
  return turns ? nearest_turning(solid, from, to, point) : nearest_upright(solid, from.axis, travel, start);
}

}  // namespace fw
