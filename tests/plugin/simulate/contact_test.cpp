// The guarantee of contact and the engagement record, against brute force and against closed forms.
#include <fmt/core.h>

#include <random>

#include "adapters/job/job.hpp"
#include "plugin/pipeline/optimize.hpp"
#include "tests/support/catch.hpp"

namespace fw {
namespace {

constexpr std::string_view kAluminium =
    "material: {ktc: 800, krc: 200, kac: 150, kte: 25, kre: 28, kae: 3}\n";

/// The program's first line is line 2.
Work job_of(const std::string& moves, std::string_view tool, std::string_view more = "",
            std::string_view material = kAluminium) {
  return load_work({.yaml = fmt::format("{}stock: {{box: {{min: [0, 0, -30], max: [60, 40, 0]}}}}\ntools: "
                                        "{{1: {{flutes: 3, helix: 30, {}}}}}\n{}\n",
                                        material, tool, more),
                    .program = Source{"part.nc", "G21 G90 G17 T1 M6 S8000 M3 F1200\n" + moves + "\nM30\n"}});
}

constexpr std::string_view kFlat = "shape: flat, diameter: 10, flute_length: 25, stickout: 40";

Mesh boxes(const std::vector<Box>& list) {
  Mesh mesh;
  for (const Box& box : list) append(mesh, box_mesh(box));
  return mesh;
}

bool flagged(const Analysis& analysis, Hazard hazard) {
  return std::ranges::any_of(analysis.moves, [&](const MoveResult& move) { return move.flags.has(hazard); });
}

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / std::mt19937::max();
  }

 private:
  std::mt19937 engine_;
};

/// The stock as a height over each square of a fine grid, cut by an upright flat end mill.
class HeightMap {
 public:
  static constexpr double kStep = 0.05;
  static constexpr int kCells = 400;

  void raise(const Box& box) {
    each(box, [&](const Vec3&, double& height) { height = std::max(height, box.max.z); });
  }
  /// The volume above the way of a disc, which is `lift` above the tip.
  double above(const Move& move, double radius, double lift, bool cuts = false) {
    const Vec3 travel = move.to.tip - move.from.tip;
    const double a = travel.x * travel.x + travel.y * travel.y;
    Box reach;
    for (const Vec3& tip : {move.from.tip, move.to.tip}) reach.add(tip);
    double volume = 0;
    each(reach.grown(radius), [&](const Vec3& point, double& height) {
      const double x = point.x - move.from.tip.x, y = point.y - move.from.tip.y;
      const double b = x * travel.x + y * travel.y, c = x * x + y * y - radius * radius;
      if (a == 0 ? c > 0 : b * b < a * c) return;
      const double root = std::sqrt(b * b - a * c), first = a == 0 ? 0 : std::max(0.0, (b - root) / a),
                   last = a == 0 ? 1 : std::min(1.0, (b + root) / a);
      const double z = move.from.tip.z + lift + travel.z * (travel.z < 0 ? last : first);
      if (first > last || z >= height) return;
      volume += (height - z) * kStep * kStep;
      if (cuts) height = z;
    });
    return volume;
  }

 private:
  template <class Visit>
  void each(const Box& box, const Visit& visit) {
    const auto cell = [](double at) {
      return std::clamp(static_cast<int>(std::lround(at / kStep)), 0, kCells);
    };
    for (int j = cell(box.min.y), top = cell(box.max.y); j < top; ++j) {
      for (int i = cell(box.min.x), right = cell(box.max.x); i < right; ++i)
        visit(Vec3{(i + 0.5) * kStep, (j + 0.5) * kStep, 0}, heights_[j * kCells + i]);
    }
  }

  std::vector<double> heights_ = std::vector<double>(static_cast<std::size_t>(kCells) * kCells, 0);
};

/// A plate whose top is at Z0, with pins, ribs and blocks on it whose sides lie on the grid's lines.
std::vector<Box> plate_with_features(Dice& dice) {
  std::vector<Box> list{{{0, 0, -8}, {20, 20, 0}}};
  const auto on_grid = [&](double low, double high) {
    return HeightMap::kStep * std::round(dice.between(low, high) / HeightMap::kStep);
  };
  for (int i = 0; i < 9; ++i) {
    const Vec3 corner{on_grid(0, 14), on_grid(0, 14), 0};
    list.push_back({corner, corner + Vec3{on_grid(0.2, i % 3 == 0 ? 6 : 0.8),
                                          on_grid(0.2, i % 2 == 0 ? 6 : 0.8), dice.between(1, 9)}});
  }
  return list;
}

TEST_CASE("On pins, ribs and blocks, volumes and hazards are those of a height map") {
  constexpr double kStickout = 7, kHolder = 8, kSure = 0.1, kClear = 0.02 + HeightMap::kStep;
  int hits = 0, clears = 0;
  for (unsigned seed = 1; seed <= 12; ++seed) {
    Dice dice(seed);
    const double radius = seed % 2 == 0 ? 1.5 : 5;
    std::string moves = "G0 X10 Y10 Z20\n";
    for (int i = 0; i < 6; ++i) {
      const double z = dice.between(-1.5, 6), y = dice.between(-3, 23), x = dice.between(-3, 23);
      moves += fmt::format("G{} X{:.3f} Y{:.3f} Z{:.3f}\n", i % 3 == 2 ? 0 : 1, x, y, z);
    }
    Work work = job_of(moves, fmt::format("shape: flat, diameter: {}, flute_length: {}, stickout: {}, "
                                          "holder: {{outline: [{{length: 30, diameter: {}}}]}}",
                                          2 * radius, kStickout - 0.5, kStickout, 2 * kHolder));
    // The map cannot hold an overhang, so the flutes are made long enough to leave none.
    Tool& tool = work.tools.at(1).tool;
    tool.cutter = Cutter::flat(2 * radius, 12);
    const std::vector<Box> features = plate_with_features(dice);
    work.stock = boxes(features);
    HeightMap map;
    for (const Box& box : features) map.raise(box);

    const Analysis analysis = simulate(work);
    for (std::size_t i = 1; i < analysis.moves.size(); ++i) {
      const Move& move = work.program.path.moves[i];
      const MoveResult& result = analysis.moves[i];
      INFO("seed " << seed << ", line " << move.source.line);
      const auto judge = [&](Hazard hazard, bool must, bool may) {
        hits += must ? 1 : 0;
        clears += may ? 0 : 1;
        if (must || !may) CHECK(result.flags.has(hazard) == must);
      };
      if (move.kind == MoveKind::kRapid)
        judge(Hazard::kRapidInStock, map.above(move, radius - kSure, kSure) > 0.01,
              map.above(move, radius + kClear, -kClear) > 0);
      // The holder's front alone is watched, so where it starts in the stock it need not be flagged again.
      const Move still{move.from, move.from};
      const bool starts_clear = map.above(still, kHolder + kClear, kStickout - kClear) == 0,
                 holder_may = map.above(move, kHolder + kClear, kStickout - kClear) > 0;
      const double removed = map.above(move, radius, 0, true);
      judge(Hazard::kHolderInStock,
            starts_clear && map.above(move, kHolder - kSure, kStickout + kSure) > 0.01, holder_may);
      CHECK(result.removed == Approx(removed).epsilon(0.03).margin(0.1));
    }
  }
  CHECK(hits > 10);
  CHECK(clears > 10);
}

TEST_CASE("A grain of 0.05 mm is found anywhere in the way of a line, an arc or a turning axis") {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    Dice dice(seed);
    const std::array tools{
        kFlat, std::string_view("shape: ball, diameter: 20, flute_length: 25, stickout: 40"),
        std::string_view("shape: bull, diameter: 50, corner_radius: 3, flute_length: 25, stickout: 40")};
    Work work = job_of(seed % 4 == 1 ? "G0 X0 Y0 Z0\nG2 X90 Y0 Z-4 R60" : "G0 X0 Y0 Z0\nG1 X90 Y20 Z-7",
                       tools[seed % 3]);
    Move& move = work.program.path.moves.back();
    if (seed % 4 == 2) move.to.axis = normalized({0.2, -0.3, 1});
    const Cutter& cutter = work.tools.at(1).tool.cutter;
    const Transform frame = tool_frame(work.program.path.pose(move, dice.between(0.65, 0.95)));
    const Vec3 centre = frame.point(surface_point(cutter.at(dice.between(0.05, 0.95) * cutter.length()),
                                                  sin_cos(dice.between(0, kTau)), -0.05));
    // A second body, far above the start, keeps the grain from being the whole stock.
    work.stock = boxes({Box{centre, centre}.grown(0.0255), {{-80, -80, -60}, {-70, -70, 90}}});
    INFO("seed " << seed);
    const auto record = cut_stock(work, false);
    CHECK(std::ranges::any_of(record->stations(), &RecordedStation::cuts));
  }
}

TEST_CASE(
    "A rapid that clips an edge or pierces a thin floor is a hazard, and one that clears by 0.02 mm is "
    "none") {
  const auto rapid = [](const std::string& moves) {
    return flagged(simulate(job_of("G0 X-10 Y20 Z-29.8\nG1 X70\nG0 Z5\n" + moves,
                                   "shape: flat, diameter: 20, flute_length: 35, stickout: 50")),
                   Hazard::kRapidInStock);
  };
  for (const double back : {3.0, 4.3, 7.9}) {
    const auto rising = [&](double at_edge) {
      return fmt::format("X{} Y0\nZ{}\nX{} Z{}", -10 - back, at_edge - back, 20 - back, at_edge + 30 - back);
    };
    CHECK(rapid(rising(-0.2)));
    CHECK_FALSE(rapid(rising(0.03)));
    CHECK(rapid(fmt::format("X30\nZ{}", -30 - back)));
  }
  CHECK_FALSE(rapid("X30\nZ-29.78"));
}

TEST_CASE("A face mill finds a rib that has one face on its centre line") {
  Work work = job_of("G0 X-50 Y20 Z0\nG1 X110", "shape: flat, diameter: 80, flute_length: 15, stickout: 40");
  work.stock = boxes({{{0, 0, -5}, {60, 40, 0}}, {{10, 20, 0}, {50, 28, 10}}});
  CHECK(simulate(work).removed == Approx(40 * 8 * 10).epsilon(0.01));
}

TEST_CASE("A pin beside a light cut has its load, and the air feed stops short of it") {
  Work work =
      job_of("G0 X-30 Y20 Z0.5\nG1 X90 F150", "shape: flat, diameter: 20, flute_length: 25, stickout: 40",
             "schedule: {air_feed: 6000, air_clearance: 0.3}");
  const Box plate{{0, 0, -5}, {60, 40, 0}}, pin{{31.3, 22.1, 0}, {31.7, 22.5, 12}},
      ledge{{0, 5, 0}, {60, 10.3, 1.5}};
  work.stock = boxes({plate, pin});
  const Optimized alone = optimize(work);
  for (const Move& piece : alone.after.program.path.moves) {
    if (piece.kind == MoveKind::kLine && piece.from.tip.x < 22 && piece.to.tip.x > 20.6)
      CHECK(piece.feed == Approx(2.5));
  }
  CHECK(alone.after.analysis.time < 0.3 * alone.before.time);
  work.stock = boxes({plate, pin, ledge});
  const Analysis beside = simulate(work);
  CHECK(beside.peaks.depth == Approx(11.5).epsilon(0.01));
  CHECK(beside.removed == Approx(60 * 0.3 + 0.16 * 11.5).epsilon(0.02));
}

TEST_CASE("Facing a boss off the part is a gouge as deep as the boss is high") {
  const auto faced = [](double z) {
    Work work = job_of(fmt::format("G0 X-40 Y20 Z{}\nG1 X100", z),
                       "shape: flat, diameter: 50, flute_length: 15, stickout: 40");
    work.part = boxes({{{0, 0, -30}, {60, 40, -3}}, {{31, 11, -3}, {32, 12, -1}}});
    return simulate(work);
  };
  CHECK(flagged(faced(-3), Hazard::kGouge));
  CHECK(faced(-3).peaks.gouge == Approx(2).epsilon(0.05));
  CHECK_FALSE(flagged(faced(-1), Hazard::kGouge));
}

TEST_CASE("A neck and its shank follow the cutter down its own hole") {
  const std::string_view necked =
      "shape: flat, diameter: 10, flute_length: 6, stickout: 40, neck: {diameter: 9, reach: 12}";
  CHECK_FALSE(flagged(simulate(job_of("G0 X30 Y20 Z2\nG1 Z-25 F100", necked)), Hazard::kShankInStock));
}

TEST_CASE("Each turn of a fine helix removes the bore's area times its pitch") {
  for (const double pitch : {0.03, 0.1, 0.25}) {
    std::string moves = "G0 X33.5 Y20 Z1\nG1 Z0\n";
    for (int turn = 1; turn <= 6; ++turn) moves += fmt::format("G3 Z{:.4f} I-3.5\n", -pitch * turn);
    CHECK(simulate(job_of(moves, kFlat)).moves.back().removed ==
          Approx(kPi * 8.5 * 8.5 * pitch).epsilon(0.02));
  }
}

TEST_CASE("A flat end stays in the cut all down a ramp that sinks by less than a micron in a millimetre") {
  for (const double slope : {3e-4, 6e-4, 9e-4}) {
    // The first move sinks the tool by its layer. From there the end takes its area times the drop.
    const std::string moves = fmt::format("G0 X8 Y20 Z1\nG1 Z-0.1\nX15 Z{:.6f}\nX45 Z{:.6f}\n",
                                          -0.1 - 7 * slope, -0.1 - 37 * slope);
    const double side = 10 * 30 * (0.1 + 22 * slope), end = kPi * 25 * 30 * slope;
    CHECK(simulate(job_of(moves, kFlat)).moves.back().removed - side == Approx(end).epsilon(0.1));
  }
}

TEST_CASE("A plunge beside a slot is pushed aside equally, whichever way the slot runs") {
  const std::string job =
      "material: {ktc: 1750, krc: 640, kac: 410, kte: 24, kre: 43, kae: 2}\n"
      "stock: {box: {min: [-30, -30, -30], max: [30, 30, 0]}}\n"
      "tools: {1: {shape: flat, diameter: 10, flutes: 2, helix: 30, flute_length: 30, stickout: 45}}\n";
  for (const double overlap : {0.6, 0.7048, 1.7133}) {
    std::vector<double> bends;
    for (const double angle : {0.0147, 0.1578, 0.6151, 1.0, 2.5, 2.96, 3.1, 5.5805}) {
      const auto at = [&](double along) {
        const Vec3 point = rotated({along, 10 - overlap, 0}, kUnitZ, angle);
        return fmt::format("X{:.4f} Y{:.4f}", point.x, point.y);
      };
      const std::string text = fmt::format(
          "G21 T1 M6 S4000 M3 F400\nG0 {} Z5\nZ-8\nG1 {}\nG0 Z5\nX0 Y0\nG1 Z-2\nZ-6\n", at(-60), at(60));
      const Work work = load_work({.yaml = job, .program = Source{"part.nc", text}});
      bends.push_back(simulate(work).moves.back().peaks.deflection);
    }
    CHECK(std::ranges::max(bends) < 1.03 * std::ranges::min(bends));
  }
}

TEST_CASE("Neither the material nor the feeds change what is removed") {
  const auto removed = [](std::string_view feed, std::string_view material) {
    const Analysis analysis = simulate(
        job_of(fmt::format("G0 X-10 Y3 Z-6\nG1 X30\nG3 X40 Y13 Z-7 R10 {}\nG1 Y30\nX20 Y5 Z-3", feed), kFlat,
               "", material));
    std::vector<double> volumes(analysis.moves.size());
    std::ranges::transform(analysis.moves, volumes.begin(), &MoveResult::removed);
    return volumes;
  };
  CHECK(removed("", kAluminium) == removed("F300", "material: ti6al4v\n"));
}

TEST_CASE("A skim does not hide a wall's error, and a spring pass earns its credit") {
  const auto kept = [](std::optional<double> second) {
    std::string moves = "G0 X-20 Y43 Z5\nZ-20\nG1 X80 F2400\nG0 Z5\n";
    if (second) moves += fmt::format("X-20 Y{}\nZ-20\nG1 X80", 43 - *second);
    const Work work = job_of(moves, "shape: flat, diameter: 10, flute_length: 25, stickout: 60",
                             "limits: {surface_error: 0.015}");
    const Analysis analysis = simulate(work, {.surface = SimulateOptions::Surface::kPreview});
    double painted = 0;
    const FinalSurface surface = analysis.surface.value_or(FinalSurface{});
    for (const float error : surface.error) painted = std::fmax(painted, error);
    // The limit and the finished surface have one model.
    CHECK(painted == Approx(analysis.peaks.kept_error).epsilon(0.1));
    return analysis.peaks.kept_error;
  };
  const double once = kept(std::nullopt), sprung = kept(0), skimmed = kept(0.005);
  CHECK(sprung < 0.5 * once);
  CHECK(sprung > 0.1 * once);
  CHECK(skimmed > sprung);
  CHECK(skimmed < 1.1 * sprung);
}

TEST_CASE("A safety factor covers the spindle, and is no ground for a faster feed") {
  const std::string slot = "G0 X-20 Y20 Z-5\nG1 X80";
  CHECK(simulate(job_of(slot, kFlat, "machine: {max_power: 2}")).passes());
  const Analysis cautious =
      simulate(job_of(slot, kFlat, "machine: {max_power: 2}\nlimits: {safety_factor: 2}"));
  CHECK(cautious.moves.back().flags.has(Limit::kPower));
  for (const char* limits : {"safety_factor: 1.5", "failure_probability: 0.009"}) {
    const Work work = job_of("G0 X-20 Y20 Z-5\nG1 X10\nX40", kFlat,
                             fmt::format("limits: {{{}}}\nschedule: {{max_increase: 3}}", limits));
    CHECK(optimize(work).after.feeds.back().feed <= 20.001);
  }
}

TEST_CASE("A tool's peak stands beside the limit of the operation that reached it") {
  const Analysis analysis =
      simulate(job_of("G0 X-20 Y20 Z-5\nG1 X80", kFlat,
                      "limits: {force: 100}\noperations: [{lines: [2, 3], limits: {force: 900}}]"));
  CHECK(analysis.passes());
  CHECK(analysis.tools.at(0).limits[Limit::kForce] == 900);
}

TEST_CASE("A tool's modes stay with the machine when the stock is turned") {
  const auto cut = [](double angle) {
    Work work = job_of("G0 X-70 Y-4 Z-4\nG1 X130",
                       std::string(kFlat) +
                           ", modes: {x: [{frequency: 922, damping: 0.02, stiffness: 3000}], y: [{frequency: "
                           "922, damping: 0.02, stiffness: 30000}]}");
    const Transform turn = Transform::rotation(kUnitZ, angle);
    Mesh block = box_mesh(std::get<Box>(work.stock));
    for (Vec3& vertex : block.vertices) vertex = turn.point(vertex);
    work.stock = block;
    work.placements = {turn};
    for (Move& move : work.program.path.moves) {
      move.from.tip = turn.point(move.from.tip);
      move.to.tip = turn.point(move.to.tip);
    }
    return simulate(work).peaks;
  };
  const Peaks upright = cut(0);
  for (const double angle : {0.6, kPi / 2}) {
    CHECK(cut(angle).chatter_ratio == Approx(upright.chatter_ratio).epsilon(0.03));
    CHECK(cut(angle).deflection == Approx(upright.deflection).epsilon(0.03));
  }
}

TEST_CASE("A limit holds within 3% at every point of the new program") {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    Dice dice(seed);
    std::string moves;
    for (const int depth : {1, 2, 2}) {
      moves += fmt::format("G0 X-10 Y{:.3f} Z5\nZ-{}\n", dice.between(0, 30), depth);
      for (int i = 0; i < 3; ++i) {
        const double y = dice.between(0, 30);
        moves += fmt::format("G1 X{:.3f} Y{:.3f}\n", dice.between(0, 40), y);
      }
      moves += "G0 Z5\n";
    }
    Work work = job_of(moves, kFlat, "limits: {force: 200}\nschedule: {max_increase: 4, air_feed: 8000}");
    const Optimized result = optimize(work);
    CHECK(result.after.analysis.peaks.force <= 200);

    // A spindle speed that flickers makes a stretch, with stations of its own, of every 0.2 mm.
    Toolpath fine;
    for (const Move& move : result.after.program.path.moves) {
      const int count = move.kind == MoveKind::kRapid ? 1 : 1 + static_cast<int>(move.length / 0.2);
      for (int i = 0; i < count; ++i) {
        Move& piece = fine.moves.emplace_back(move);
        piece.from.tip = lerp(move.from.tip, move.to.tip, static_cast<double>(i) / count);
        piece.to.tip = lerp(move.from.tip, move.to.tip, (i + 1.0) / count);
        piece.length /= count;
        piece.duration /= count;
        piece.spindle *= 1 + 1e-9 * (i % 2);
      }
    }
    work.program.path = fine;
    work.program.modes = result.after.program.modes;
    INFO("seed " << seed);
    CHECK(simulate(work).peaks.force < 1.03 * 200);
  }
}

}  // namespace
}  // namespace fw
