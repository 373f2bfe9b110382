// The distance to the volume that a flat or a bull end mill sweeps while its axis turns.
//
// Along a leg of a degree, the point's height over the tip and the square of its radius are both parabolas.
// So the places at which the floor and the side come nearest are known in closed form. Mostly one of the two
// decides; otherwise the corner is nearest somewhere between those places.
#pragma once

#include <optional>
#include <span>

#include "geometry/solid.hpp"

namespace fw {

inline constexpr std::size_t kMostTurningLegs = 6;

/// For a solid that is_plain(), along the legs between `poses`. A distance above `enough` may be given as any
/// value above that. Nothing where the solid's top may be nearest.
std::optional<Distance> turning_distance(const ConvexSolid& solid, std::span<const Pose> poses,
                                         const Vec3& point, double enough);

}  // namespace fw
