// The stock and the engagement against a slow method that shares nothing with them but the cutter's outline.
#include <random>

#include "geometry/contact.hpp"
#include "geometry/surface.hpp"
#include "tests/support/catch.hpp"

namespace fw {
namespace {

constexpr Box kBlock{{0, 0, -12}, {24, 24, 0}};

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}
  double operator()(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / 4294967296.0;
  }

 private:
  std::mt19937 random_;
};

Cutter random_cutter(Dice& dice, unsigned kind) {
  const double d = dice(4, 9), share = dice(0, 1);
  switch (kind % 6) {
    case 0: return Cutter::flat(d, 16);
    case 1: return Cutter::ball(d, 16);
    case 2: return Cutter::rounded(d, 0.3 + 1.5 * share, 0, 0, 16);
    case 3: return Cutter::taper_ball(d / 2, (2 + 8 * share) * kDegree, 16);
    case 4: return Cutter::rounded(d, share, dice(10, 40) * kDegree, 8 * share * kDegree, 16);
    default: return Cutter::rounded(d, 0.5, 0, -5 * kDegree, 16);
  }
}

/// The cutter at many poses along the path; a point is cut where it lies in any of them.
class BruteForce {
 public:
  explicit BruteForce(const Cutter& cutter) : reach_(cutter.radius()) {
    for (int i = 0; i <= kRings; ++i) radii_.push_back(cutter.radius_at(kHeight * i / kRings));
  }

  void cut(const Pose& from, const Pose& to) { legs_.emplace_back(from, to); }

  bool is_material(const Vec3& p) const {
    if (Box{p, p}.clipped(kBlock).empty()) return false;
    for (const auto& [from, to] : legs_) {
      // Far from the cutter, a long step cannot miss it.
      const double length = distance(from.tip, to.tip) + kHeight * distance(from.axis, to.axis);
      for (double along = 0; along <= length;) {
        const Vec3 axis = normalized(lerp(from.axis, to.axis, along / length)),
                   offset = p - lerp(from.tip, to.tip, along / length);
        const double z = dot(offset, axis), r = norm(offset - z * axis);
        if (z >= 0 && z < kHeight && r < radii_[static_cast<std::size_t>(z / kHeight * kRings)]) return false;
        along += std::max({0.03, r - reach_, -z});
      }
    }
    return true;
  }

 private:
  static constexpr int kRings = 16000;
  static constexpr double kHeight = 16;
  double reach_;
  std::vector<double> radii_;
  std::vector<std::pair<Pose, Pose>> legs_;
};

/// Adds a straight move as legs of the kind that a CAM system would write.
void add_move(Sweeps& sweeps, const Solid& solid, const Pose& from, const Pose& to, int legs) {
  legs = std::max(legs, static_cast<int>(angle_between(from.axis, to.axis) / Sweeps::kLegTurn) + 1);
  Pose last = from;
  for (int i = 1; i <= legs; ++i) {
    const double t = static_cast<double>(i) / legs;
    const Pose next = i == legs
                          ? to
                          : Pose{lerp(from.tip, to.tip, t),
                                 from.axis == to.axis ? from.axis : normalized(lerp(from.axis, to.axis, t))};
    sweeps.add(solid, last, next);
    last = next;
  }
}

bool covers(const Engagement& engagement, double s, double phi) {
  return std::ranges::any_of(engagement, [&](const Patch& p) {
    return s >= p.s0 && s < p.s1 && wrap_angle(phi - p.entry) < p.exit - p.entry;
  });
}

}  // namespace

TEST_CASE("Engagement agrees with brute force for random cutters and paths") {
  double total_engaged = 0, total_wrong = 0;
  for (unsigned seed = 0; seed < 54; ++seed) {
    Dice dice(seed);
    const Cutter cutter = random_cutter(dice, seed);
    const Solid solid(cutter, 16);
    const unsigned tilts = seed / 6 % 3;  // Upright, tilted, or turning.
    const auto random_axis = [&] {
      return tilts == 0 ? kUnitZ : normalized({dice(-0.3, 0.3), dice(-0.3, 0.3), 1});
    };
    Pose here{{dice(4, 20), dice(4, 20), 1}, random_axis()};
    Sweeps sweeps;
    BruteForce brute(cutter);
    Pose last;
    for (int i = 0; i < 5; ++i) {
      const Pose next{{dice(4, 20), dice(4, 20), i % 2 == 1 && seed % 5 == 0 ? here.tip.z : dice(-7, -1)},
                      tilts == 2 ? random_axis() : here.axis};
      add_move(sweeps, solid, here, next, seed % 4 < 2 ? 1 : 25);
      brute.cut(here, next);
      last = here;
      here = next;
    }
    sweeps.finish();
    const Blank blank(kBlock);
    Stock stock(blank, sweeps);
    stock.cut(sweeps.size(), 0);

    const Sweep& sweep = sweeps[sweeps.size() - 1];
    Station station{sweeps.size() - 1, sweep.first + sweep.legs - 1, tool_frame(here)};
    const Transform to_tool = station.frame.inverse();
    station.motion = {to_tool.direction(here.tip - last.tip), to_tool.direction(cross(last.axis, here.axis))};
    Engagement engagement;
    find_engagement(stock, station, cutter.pieces(), {}, engagement);

    double engaged = 0, wrong = 0;
    for (int i = 0; i < 1500; ++i) {
      const double s = dice(0, cutter.length()), phi = dice(0, kTau);
      const ProfilePoint p = cutter.at(s);
      const double r = p.r + 0.002 * p.sin_kappa;
      const Vec3 point =
          station.frame.point({r * std::sin(phi), r * std::cos(phi), p.z - 0.002 * p.cos_kappa});
      const bool expected = advance(station.motion, p).at(sin_cos(phi)) > 0 && brute.is_material(point);
      engaged += expected ? 1 : 0;
      wrong += expected != covers(engagement, s, phi) ? 1 : 0;
    }
    INFO("seed " << seed << ": " << wrong << " of " << engaged);
    CHECK(wrong <= 0.06 * engaged + 4);
    total_engaged += engaged;
    total_wrong += wrong;
  }
  CHECK(total_engaged > 5000);
  CHECK(total_wrong < 0.025 * total_engaged);
}

TEST_CASE("The tree finds the same material as a test of every sweep, at any moment") {
  Dice dice(7);
  const Solid ball(Cutter::ball(3, 16), 16), flat(Cutter::flat(4, 16), 16);
  Sweeps sweeps;
  // Trochoidal loops on one floor, a helix that deepens its own course, then a wavy raster across them.
  const Solid bull(Cutter::rounded(5, 0.5, 0, 0, 16), 16);
  const auto loop = [](int i) {
    return Pose{{4 + 0.002 * i + 2 * std::cos(0.1 * i), 15 + 2 * std::sin(0.1 * i), i < 2000 ? -1.0 : -2.0}};
  };
  for (int i = 0; i < 4000; ++i) sweeps.add(i < 3000 ? flat : bull, loop(i), loop(i + 1));
  const auto helix = [](int i) {
    return Pose{
        {12 + 5 * std::cos(i % 200 * kTau / 200), 12 + 5 * std::sin(i % 200 * kTau / 200), -0.002 * i}};
  };
  for (int i = 0; i < 1600; ++i) sweeps.add(flat, helix(i), helix(i + 1), i % 100 == 0);
  for (int row = 0; row < 30; ++row) {
    const auto wave = [&](int i) {
      return Pose{{0.2 * i, 6 + 0.3 * row, -1.5 + std::sin(0.04 * i + 0.1 * row)}};
    };
    for (int i = 0; i < 120; ++i) sweeps.add(ball, wave(i), wave(i + 1));
  }
  sweeps.finish();
  const Blank blank(kBlock);
  Stock stock(blank, sweeps);
  int wrong = 0, solid = 0;
  for (std::uint32_t done = 0; done < sweeps.size(); done += 150) {
    const std::uint32_t end = std::min(done + 150, sweeps.size());
    stock.cut(end, done);
    for (int i = 0; i < 400; ++i) {
      const auto now = static_cast<std::uint32_t>(dice(done, end + 1));
      const Vec3 point{dice(3, 21), dice(3, 21), dice(-3.5, -0.01)};
      bool expected = true;
      for (std::uint32_t id = 0; id < now && expected; ++id) expected = sweeps.distance(id, point).value > 0;
      solid += expected ? 1 : 0;
      wrong += expected != (Stock::View(stock, now).probe(point, 0).by == kNoSweep) ? 1 : 0;
    }
  }
  CHECK(solid > 500);
  CHECK(wrong == 0);
}

TEST_CASE("Steps down a draft leave the first one's wall on one side, and the last one's on the other") {
  const Solid flat(Cutter::flat(4, 16), 16);
  Sweeps sweeps;
  for (int step = 0; step < 100; ++step) {
    const auto round = [&](int i) {
      const double radius = 7 + 0.002 * step;
      return Pose{
          {12 + radius * std::cos(i * kDegree), 12 + radius * std::sin(i * kDegree), -1 - 0.1 * step}};
    };
    for (int i = 0; i < 90; ++i) sweeps.add(flat, round(i), round(i + 1));
  }
  sweeps.finish();
  REQUIRE(sweeps[sweeps.size() - 1].shadows != kNoSweep);
  const Blank blank(kBlock);
  Stock stock(blank, sweeps);
  stock.cut(sweeps.size(), sweeps.size());
  for (int step = 0; step < 100; step += 7) {
    const Vec3 centre{12, 12, -0.95 - 0.1 * step},
        out{std::cos(0.1 + 0.013 * step), std::sin(0.1 + 0.013 * step), 0};
    CHECK(distance(surface_along(stock, centre + 4.9 * out, out).point, centre) ==
          Approx(5 + 0.002 * step).margin(5e-4));
    CHECK(distance(surface_along(stock, centre + 9.3 * out, -out).point, centre) ==
          Approx(9.198).margin(1e-3));
  }
}

TEST_CASE("What the tree calls air about a tool holds no material, and reaches into the cleared space") {
  Dice dice(11);
  const Cutter cutter = Cutter::flat(3, 16);
  const Solid flat(cutter, 25);
  const auto pose = [](double degrees, double radius) {
    const Vec3 axis = rotated(kUnitZ, kUnitX, degrees * kDegree);
    return Pose{radius * axis + (2 + 1.3 * degrees / 360) * kUnitX, axis};
  };
  Sweeps sweeps;
  for (const double radius : {9.0, 7.5, 6.0}) {
    for (int degrees = 0; degrees < 6 * 360; ++degrees)
      sweeps.add(flat, pose(degrees, radius), pose(degrees + 1, radius));
  }
  sweeps.finish();
  const Blank blank(Cylinder{{}, kUnitX, 14, 14});
  Stock stock(blank, sweeps);
  stock.cut(sweeps.size(), 0);
  const ProfilePiece& side = cutter.pieces().back();
  int wrong = 0, spared = 0;
  for (int i = 0; i < 400; ++i) {
    const auto now = static_cast<std::uint32_t>(dice(0.3 * sweeps.size(), sweeps.size()));
    Stock::View view(stock, now);
    const Pose tool = pose(dice(360, 5 * 360), dice(4, 10));
    const double margin = dice(0, 0.3), air = view.air_above(tool, side, side.start, cutter.length(), margin);
    if (air == kInfinity) continue;
    spared += norm(cross(tool.tip, kUnitX)) + cutter.at(air).z < 12 ? 1 : 0;
    for (int k = 0; k < 100; ++k) {
      const Vec3 near = margin * normalized({dice(-1, 1), dice(-1, 1), dice(-1, 1)});
      const Vec3 point = tool_frame(tool).point(surface_point(cutter.at(air + dice(0, 1) * dice(0, 6)),
                                                              sin_cos(dice(0, kTau)))) +
                         near;
      wrong += view.probe(point, 0).by == kNoSweep ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
  CHECK(spared > 60);
}

TEST_CASE("The mesh of the cut stock keeps its edges, and so its volume") {
  const Solid flat(Cutter::flat(6, 16), 16);
  Sweeps sweeps;
  sweeps.add(flat, {{-5, 11.3, -4.2}}, {{30, 11.3, -4.2}});
  sweeps.finish();
  const Blank blank(kBlock);
  Stock stock(blank, sweeps);
  stock.cut(1, 0);
  CHECK(volume(mesh_stock(stock, 5000).mesh) == Approx(24 * 24 * 12 - 24 * 6 * 4.2).epsilon(1e-4));
  CHECK(surface_along(stock, {12, 11, -4}, kUnitZ).point.z == Approx(-4.2).margin(1e-4));
  CHECK(surface_along(stock, {12, 8.3, -2}, kUnitY).point.y == Approx(8.3).margin(1e-4));
}

}  // namespace fw
