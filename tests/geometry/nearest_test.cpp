// Distances to a swept solid, in closed form and in vectors, against the solid at many places along its leg.
#include "geometry/nearest.hpp"

#include <random>

#include "geometry/engagement.hpp"
#include "geometry/sweeps.hpp"
#include "tests/support/catch.hpp"

namespace fw {
namespace {

/// A cutter on a short leg, and points near the surface that it sweeps.
class Passes {
 public:
  explicit Passes(unsigned seed)
      : random_(seed), cutter(cutter_of(seed)), solid(cutter, 20), from{{between(-50, 50), 7, -3}}, to(from) {
    const unsigned course = seed / 4 % 5;  // Level, shallow, steep, plunging and turning.
    const double length = course == 3 ? 0 : between(0.1, 3), heading = between(0, kTau);
    const double rise = course == 0 ? 0 : between(-1, 1) * (course == 1 || course == 4 ? 0.03 : 3);
    to.tip += {length * std::sin(heading), length * std::cos(heading), rise};
    if (course == 4) to.axis = rotated(kUnitZ, {std::cos(heading), -std::sin(heading), 0}, -Sweeps::kLegTurn);
  }

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / 4294967296.0;
  }
  Vec3 point(double off) {
    return lerp(from.tip, to.tip, between(0, 1)) +
           surface_point(cutter.at(between(0, 7)), sin_cos(between(0, kTau)), between(-off, off));
  }
  double sampled(const Vec3& point) const {
    double least = kInfinity;
    for (int i = 0; i <= kPlaces; ++i)
      least = std::min(least, distance_at(solid.parts.front(), from, to, 1.0 * i / kPlaces, point).value);
    return least;
  }
  /// How far the least of the samples may lie above the truth.
  double grain() const { return (distance(from.tip, to.tip) + 0.2) / (2 * kPlaces); }

 private:
  static constexpr int kPlaces = 3000;
  static Cutter cutter_of(unsigned seed) {
    return seed % 4 == 3 ? Cutter::rounded(6, 0.5, 0.4, 0.1, 12)
                         : Cutter::rounded(6, std::array{0.0, 1.0, 3.0}[seed % 4], 0, 0, 12);
  }
  std::mt19937 random_;

 public:
  Cutter cutter;
  Solid solid;
  Pose from, to;
};

TEST_CASE("A plain solid's distance is that of a rounded cylinder") {
  const Solid bull(Cutter::rounded(10, 2, 0, 0, 20), 30);
  const ConvexSolid& solid = bull.parts.front();
  REQUIRE(solid.is_plain());
  CHECK(std::abs(solid.distance(6, -2).value - 3) < 1e-9);
  CHECK(std::abs(solid.distance(1, 0.5).value + 0.5) < 1e-9);
  CHECK(std::abs(solid.distance(4.5, 10).value + 0.5) < 1e-9);
  CHECK(std::abs(solid.distance(8, 34).value - 5) < 1e-9);
  CHECK(!Solid(Cutter::taper_ball(4, 0.1, 20), 30).parts.front().is_plain());
}

TEST_CASE("The nearest place along a leg is as near as any of many") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    Passes pass(seed);
    double over = 0, under = 0;
    for (int i = 0; i < 30; ++i) {
      const Vec3 point = pass.point(i % 2 == 0 ? 0.02 : 1);
      const double found = nearest(pass.solid, pass.from, pass.to, point).distance.value,
                   truth = pass.sampled(point);
      over = std::max(over, found - truth - 0.02 * std::abs(truth));
      under = std::max(under, truth - pass.grain() - found);
    }
    INFO(seed);
    CHECK(over < 1e-4);
    CHECK(under < 1e-5);
  }
}

TEST_CASE("A sweep round a rotary axis is as near as the nearest of many places along it") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    Passes pass(4 * seed + seed % 2);
    const double radius = pass.between(0, 40), pitch = pass.between(-0.02, 0.02),
                 sink = seed % 3 == 0 ? 0.01 : 0;
    const auto pose = [&](double degrees) {
      const Vec3 axis = rotated(kUnitZ, kUnitX, degrees * kDegree);
      return Pose{(radius - sink * degrees) * axis + pitch * degrees * kUnitX, axis};
    };
    Sweeps sweeps;
    for (double degrees = 0, next = 0; sweeps.size() < 2; degrees = next)
      sweeps.add(pass.solid, pose(degrees), pose(next += pass.between(0.3, 1)));
    sweeps.finish();
    for (int i = 0; i < 30; ++i) {
      const Vec3 point = tool_frame(pose(pass.between(0, 3)))
                             .point(surface_point(pass.cutter.at(pass.between(0, 7)),
                                                  sin_cos(pass.between(0, kTau)), pass.between(-0.05, 0.05)));
      double truth = kInfinity;
      for (std::uint32_t leg = 0; leg < sweeps[0].legs; ++leg) {
        for (int k = 0; k <= 1000; ++k) {
          truth = std::min(truth, distance_at(pass.solid.parts.front(), sweeps.pose(leg),
                                              sweeps.pose(leg + 1), k / 1000.0, point)
                                      .value);
        }
      }
      INFO(seed);
      CHECK(sweeps.distance(0, point).value == Approx(truth).margin(1e-4 + 0.02 * std::abs(truth)));
      CHECK((sweeps.distance(0, point, 0).value <= 0) == (sweeps.distance(0, point).value <= 0));
    }
  }
}

TEST_CASE("A hull's excess is never less than the distance of a point within it") {
  int tight = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    Passes pass(seed);
    const Hull hull = Hull::cube(pass.point(0.3), pass.between(0.02, 0.8));
    // A bound that is low enough must hold; one that is not need only say so.
    const double enough = pass.between(-0.2, 1);
    const double bound = swept_excess(pass.solid, pass.from, pass.to, hull, enough).value;
    double furthest = -kInfinity;
    for (int i = 0; i < 16; ++i) {
      const Vec3 within = i < 8 ? hull.offset(i) : lerp(hull.offset(i - 8), hull.offset(i * 5 % 8), 0.4);
      furthest = std::max(furthest, pass.sampled(hull.centre + within));
    }
    INFO(seed);
    CHECK((bound > enough || bound > furthest - pass.grain() - 1e-5));
    tight += (bound <= enough) == (furthest <= enough) ? 1 : 0;
  }
  CHECK(tight > 390);
}

}  // namespace
}  // namespace fw
