// Whole programs on a block, against closed forms and against themselves.
#include "plugin/pipeline/simulate.hpp"

#include <fmt/core.h>

#include "adapters/job/job.hpp"
#include "adapters/text/wording.hpp"
#include "physics/path/allowed_feed.hpp"
#include "tests/support/catch.hpp"

namespace fw {
namespace {

constexpr std::string_view kFlat =
    "shape: flat, diameter: 10, flutes: 3, helix: 30, flute_length: 25, stickout: 40";
constexpr std::string_view kBall =
    "shape: ball, diameter: 6, flutes: 2, helix: 30, flute_length: 25, stickout: 40";

/// The program's first line is line 2.
Work work_of(const std::string& moves, std::string_view tool = kFlat, std::string_view more = "") {
  JobRequest request;
  request.yaml = fmt::format(
      "material: {{ktc: 800, krc: 200, kac: 150, kte: 25, kre: 28, kae: 3}}\n"
      "stock: {{box: {{min: [0, 0, -30], max: [60, 40, 0]}}}}\ntools: {{1: {{{}}}}}\n{}\n",
      tool, more);
  request.program = decode_source("part.nc", "G21 G90 G17 T1 M6 S8000 M3 F1800\n" + moves + "\nM30\n");
  return load_work(request);
}

struct Run {
  explicit Run(Work job, const SimulateOptions& options = {})
      : work(std::move(job)), analysis(simulate(work, options)) {}

  const MoveResult& line(std::uint32_t number) const {
    const std::vector<Move>& moves = work.program.path.moves;
    return analysis.moves.at(std::ranges::find(moves, number, [](const Move& m) { return m.source.line; }) -
                             moves.begin());
  }
  std::vector<std::string> findings() const {
    std::vector<std::string> found;
    found.reserve(analysis.findings.size());
    for (const Finding& finding : analysis.findings)
      found.push_back(fmt::format("{} {}", finding.where.line, finding.kind));
    return found;
  }

  Work work;
  Analysis analysis;
};

using Found = std::vector<std::string>;

std::string raster(double z) {
  std::string text = fmt::format("G0 X5 Y10 Z5\nG1 Z{}\n", z);
  for (int row = 0; row < 12; ++row) {
    for (int i = 0; i <= 60; ++i) {
      const double x = 5 + 0.3 * (row % 2 == 0 ? i : 60 - i);
      text += fmt::format("X{:.4f} Y{:.4f} Z{:.4f}\n", x, 10 + 0.2 * row, z + 0.5 * std::sin(x / 4));
    }
  }
  return text + "G0 Z5\n";
}

/// The mean error of the final surface on the wall at this Y.
double wall_error(const Analysis& analysis, double y) {
  const FinalSurface surface = analysis.surface.value_or(FinalSurface{});
  double sum = 0, count = 0;
  for (std::size_t i = 0; i < surface.error.size(); ++i) {
    const Vec3& v = surface.mesh.vertices[i];
    if (std::abs(v.y - y) > 0.01 || v.x < 20 || v.x > 40 || v.z < -9 || v.z > -1) continue;
    sum += surface.error[i];
    ++count;
  }
  return sum / count;
}

}  // namespace

TEST_CASE("A pass of 0.05 mm has its volume and its power") {
  const Run run(work_of("G0 X-10 Y44.95 Z-12\nG1 X20\nX40\nX70"));
  const double wrap = std::acos(1 - 0.05 / 5), removal_rate = 0.05 * 12 * 30;
  CHECK(run.line(4).removed == Approx(0.05 * 12 * 20).epsilon(0.005));
  CHECK(run.line(4).peaks.power ==
        Approx(800 * removal_rate + 25 * 12 * 3 * wrap * 5 * 8000 / 60).epsilon(0.005));
  CHECK(run.line(4).peaks.width == Approx(0.05).epsilon(0.01));
  CHECK(run.analysis.removed == Approx(0.05 * 12 * 60).epsilon(0.005));
}

TEST_CASE("A repeated path cuts nothing") {
  const std::string contour =
      "G0 X15 Y20 Z5\nG1 Z-3\nG3 X15 Y20 Z-4 I6 J0\nG3 I6\nG1 X40 Y27\nG2 X47 Y20 R7\nG0 Z5\n";
  const std::string backward = "G0 X47 Y20\nG1 Z-4\nG3 X40 Y27 R7\nG1 X15 Y20\nG2 I6\nG0 Z5\n";
  for (const auto& [first, second, tool] :
       {std::tuple(contour, contour, kFlat), std::tuple(contour, backward, kFlat),
        std::tuple(raster(-1), raster(-1), kBall)}) {
    const Run once(work_of(first, tool)), twice(work_of(first + second, tool));
    CHECK(twice.analysis.removed == Approx(once.analysis.removed).epsilon(1e-4));
    CHECK(std::all_of(twice.analysis.moves.begin() + static_cast<long>(once.analysis.moves.size()),
                      twice.analysis.moves.end(),
                      [](const MoveResult& move) { return move.peaks.force == 0; }));
  }
}

TEST_CASE("Short blocks, rounded as a post rounds them, give the loads of one long block") {
  std::string blocks;
  for (int i = 1; i <= 1000; ++i)
    blocks += fmt::format("X{:.3f} Y{:.3f}\n", 10 + 0.0193 * i, 10 + 0.0052 * i);
  const Run whole(work_of("G0 X10 Y10 Z5\nG1 Z-4 F200\nF1800 X29.3 Y15.2")),
      parts(work_of("G0 X10 Y10 Z5\nG1 Z-4 F200\nF1800 " + blocks));
  CHECK(parts.line(600).peaks.force == Approx(whole.line(4).peaks.force).epsilon(0.015));
  CHECK(parts.analysis.removed == Approx(whole.analysis.removed).epsilon(0.005));
  CHECK(parts.analysis.peaks.failure_probability ==
        Approx(whole.analysis.peaks.failure_probability).epsilon(0.1));
}

TEST_CASE("A rib thinner than any probe's spacing is found") {
  const Run run(work_of("G0 X-10 Y14.9 Z-5\nG1 X70\nG0 Y25.2\nG1 X-10\nG0 Y21.1\nG1 X70"));
  CHECK(run.line(7).removed == Approx(0.3 * 5 * 60).epsilon(0.02));
}

TEST_CASE("A floor half a micron lower is no cut") {
  const Run run(work_of("G0 X-10 Y20 Z-2\nG1 X70\nZ-2.0005\nX-10"));
  CHECK(run.line(5).peaks.force == 0);
}

TEST_CASE("A ball that descends has a sawtooth of force, whose peak is found") {
  // 360.8 N by brute force in steps of 0.05 degrees. The tooth is one degree wide; without closing in, 330 N
  // is found.
  const std::string tool = "shape: ball, diameter: 10, flutes: 2, helix: 30, flute_length: 25, stickout: 40";
  const Run run(work_of(
      "G0 X-29.221 Y20 Z3.534\nG1 X129.221 Z-18.734\nG0 Z40\nX-29.221\nZ3.134\nG1 X40 Z-6.5945\nX45 Z-7.2972",
      tool));
  CHECK(run.line(8).peaks.force == Approx(360.8).epsilon(0.035));
}

TEST_CASE("A job that is turned rigidly in space has the same loads") {
  const Work upright = work_of(
      "G0 X-10 Y3 Z-6\nG1 X30\nG3 X40 Y13 Z-7 R10\nG1 Y30\nX20 Y25 Z-3",
      "shape: bull, corner_radius: 2, diameter: 10, flutes: 3, helix: 30, flute_length: 25, stickout: 40");
  const Run expected(upright);
  for (const Vec3& axis : {normalized({1, 2, 3}), normalized({-2, 0.5, 0.1}), kUnitY}) {
    const Transform turn = Transform::translation({5, -20, 7}) * Transform::rotation(axis, 1 + 2 * axis.y);
    Work work = upright;
    Mesh block = box_mesh(std::get<Box>(upright.stock));
    for (Vec3& vertex : block.vertices) vertex = turn.point(vertex);
    work.stock = block;
    for (Move& move : work.program.path.moves) {
      move.from = {turn.point(move.from.tip), turn.direction(move.from.axis)};
      move.to = {turn.point(move.to.tip), turn.direction(move.to.axis)};
      move.centre = turn.point(move.centre);
      move.normal = turn.direction(move.normal);
    }
    const Run turned(work);
    for (std::uint32_t line = 3; line <= 6; ++line) {
      const MoveResult &a = expected.line(line), &b = turned.line(line);
      CHECK(b.removed == Approx(a.removed).epsilon(0.01));
      CHECK(b.peaks.force == Approx(a.peaks.force).epsilon(0.02));
      CHECK(b.peaks.deflection == Approx(a.peaks.deflection).epsilon(0.02));
      CHECK(distance(b.mean_force, turn.direction(a.mean_force)) < 0.02 * norm(a.mean_force));
    }
  }
}

TEST_CASE("A cutter that swings about its tip removes the wedge that it sweeps") {
  Work work = work_of("G0 X30 Y20 Z5\nG1 Z-10 F200\nX30.001", kBall);
  Move& swing = work.program.path.moves.back();
  // About the ball's centre, 7 mm below the top: the shank's two slanted sides enclose a triangle there.
  const double angle = 20 * kDegree;
  work.program.path.vias.clear();
  for (int i = 1; i <= 40; ++i) {
    const Vec3 axis = rotated(kUnitZ, kUnitY, angle * i / 40);
    work.program.path.vias.push_back({Vec3{30, 20, -7} - 3 * axis, axis});
  }
  swing.to = work.program.path.vias.back();
  swing.via_count = 39;
  swing.duration = 1;
  // Each slice across Y, of half width w, gains 7² tan(a) / 2 + 7 w (1 / cos(a) − 1) + w² (tan(a) − a) / 2.
  const double expected = 6 * 49 * std::tan(angle) / 2 + 7 * (kPi * 9 / 2) * (1 / std::cos(angle) - 1) +
                          36 * (std::tan(angle) - angle) / 2;
  CHECK(Run(work).line(4).removed == Approx(expected).epsilon(0.01));
}

TEST_CASE("Hazards are found on their lines") {
  CHECK(Run(work_of("G0 X-10 Y20 Z-0.02\nX70")).findings() == Found{"3 rapid_in_stock"});
  CHECK(Run(work_of("G0 X30 Y20 Z-1\nG1 X35")).findings() == Found{"2 rapid_in_stock"});
  CHECK(Run(work_of("G0 X-10 Y44 Z-26\nG1 X10 F100\nX20\nX30")).findings() == Found{"3 shank_in_stock"});
  CHECK(Run(work_of("G0 X-10 Y20 Z-2\nM5\nG1 X10")).findings() == Found{"4 spindle_stopped"});
  CHECK(Run(work_of("G0 X-10 Y20 Z-2\nM4\nG1 X10")).findings() == Found{"4 wrong_rotation"});
  CHECK(
      Run(work_of("G0 X30 Y20 Z2\nG1 Z-2 F100", std::string(kFlat) + ", centre_cutting: false")).findings() ==
      Found{"3 centre_plunge"});
  CHECK(Run(work_of("G0 X-10 Y20 Z-2\nG1 X10", kFlat, "machine: {max_rpm: 6000}")).findings() ==
        Found{"3 spindle_speed"});
  CHECK(Run(work_of("G0 X-10 Y20 Z-2\nG1 X10", kFlat, "machine: {max_power: 0.2}")).findings().back() ==
        "3 power");
  const std::string held =
      "shape: flat, diameter: 6, flutes: 3, flute_length: 12, stickout: 15, holder: {outline: [{length: 30, "
      "diameter: 30}]}";
  CHECK(Run(work_of("G0 X-30 Y20 Z-1\nG1 X10\nG0 Z5\nX-30 Y50\nZ-16\nG1 X20", held)).findings() ==
        Found{"7 holder_in_stock"});
}

TEST_CASE("A good program has no finding") {
  CHECK(Run(work_of("G0 X-10 Y20 Z-20\nG1 X70 F300\nG0 X-10\nZ-29\nG1 X70\nG0 X30\nZ5")).findings().empty());
}

TEST_CASE("A rapid that shaves a speck is only a warning") {
  const Run run(work_of("G0 X-10 Y-4.98 Z-1\nG1 X59.2\nG0 X70"));
  CHECK(run.findings() == Found{"4 rapid_in_stock"});
  CHECK(run.analysis.passes());
}

TEST_CASE("A path that misses the stock is refused with both extents") {
  CHECK_THROWS_WITH(Run(work_of("G0 X-10 Y400 Z-2\nG1 X110")),
                    "part.nc: the path never touches the stock: its feed moves span X -10.0 to 110.0, Y "
                    "400.0 to 400.0, Z -2.0 to -2.0 mm, and the stock "
                    "X 0.0 to 60.0, Y 0.0 to 40.0, Z -30.0 to 0.0 mm; check the work zero, the stock's place "
                    "and the units");
}

TEST_CASE("Feeds beyond the model or the machine are warned of, on their line") {
  const auto warnings = [](const char* feed, std::string_view more = "") {
    Found found;
    const Run run(work_of(fmt::format("G0 X-10 Y20 Z-1\nG1 X20 F{}", feed), kFlat, more));
    for (const Note& note : run.analysis.notes) {
      if (note.kind == Note::Kind::kWarning)
        found.push_back(fmt::format("{} {}", note.where.line, note.text.substr(0, 22)));
    }
    return found;
  };
  CHECK(warnings("1800", "machine: {max_feed: 1800}").empty());
  CHECK(warnings("1800", "machine: {max_feed: 1500}") == Found{"3 a cut at 1800 mm/min i"});
  CHECK(warnings("72000") == Found{"3 tool 1: a chip of 3 mm"});
}

TEST_CASE("A finding that rests on an assumed stickout says so") {
  const auto message = [](std::string_view tool) {
    return worded(
        Run(work_of("G0 X-10 Y20 Z-5\nG1 X20", tool, "limits: {deflection: 0.001}")).analysis.findings.at(0));
  };
  CHECK(message("shape: flat, diameter: 10").find("assumed stickout of 35 mm") != std::string::npos);
  CHECK(message(kFlat).find("assumed") == std::string::npos);
}

TEST_CASE("Surface error counts only on a wall that survives, though the next pass shares its floor") {
  const Run run(work_of("G0 X-10 Y43 Z-10\nG1 X70\nG0 Z5\nX-10 Y42.9\nZ-10\nG1 X70", kFlat,
                        "limits: {surface_error: 0.001}"));
  CHECK(run.line(3).peaks.sle_max > 0.02);
  CHECK(run.findings() == Found{"7 surface_error"});
}

TEST_CASE("With no limit, a tool's worst surface error still has its line") {
  const Run run(work_of("G0 X-10 Y44.9 Z-10\nG1 X70\nG0 Z5\nX-10 Y42\nZ-10\nG1 X70"));
  const std::uint32_t worst =
      run.analysis.tools.at(0).worst_move[static_cast<std::size_t>(Limit::kSurfaceError)];
  CHECK(run.work.program.path.moves.at(worst).source.line == 7);
}

TEST_CASE("A spring pass leaves less error, and not none") {
  const std::string pass = "G0 X-10 Y43 Z5\nZ-10\nG1 X70\nG0 Z5\n";
  const SimulateOptions options{.surface = SimulateOptions::Surface::kPreview};
  const Run once(work_of(pass), options), twice(work_of(pass + pass), options),
      thrice(work_of(pass + pass + pass), options);
  const double first = wall_error(once.analysis, 38), second = wall_error(twice.analysis, 38);
  CHECK(first > once.line(4).peaks.sle_min);
  CHECK(first < once.line(4).peaks.sle_max);
  CHECK(second > 0.02 * first);
  CHECK(second < 0.3 * first);
  CHECK(wall_error(thrice.analysis, 38) < second);
}

TEST_CASE("The next of many shallow levels bends as far as the last, and is no spring pass") {
  std::string levels;
  for (int i = 1; i <= 12; ++i)
    levels += fmt::format("G0 X-10 Y44.9 Z5\nZ{:.2f}\nG1 X70\nG0 Z5\n", -0.15 * i);
  Work work =
      work_of(levels, "shape: flat, diameter: 10, flutes: 3, helix: 0, flute_length: 25, stickout: 150");
  work.tools.at(1).limits[Limit::kSurfaceError] = 1;
  const Run run(work);
  const Peaks& peaks = run.line(24).peaks;
  REQUIRE(peaks.sle_max > 0.1 * 0.15 / 2.5);
  CHECK(peaks.kept_error == Approx(peaks.sle_max).epsilon(0.02));
}

TEST_CASE("Each turn down a wall keeps the error of its own pass") {
  // Deeper turns only brush the top millimetre, so it must come out as if they had not been cut.
  const auto top_of_wall = [](int turns, double ramp) {
    std::string moves = "G0 X20 Y18 Z5\nZ0\n";
    for (int i = 1; i <= turns; ++i) {
      moves +=
          fmt::format("G1 Z{}\nX40 Z{}\nG3 Y22 J2\nG1 X20 Z{}\nG3 Y18 J-2\n", ramp - i, ramp / 2 - i, -i);
    }
    const Run run(work_of(moves, "shape: flat, diameter: 10, flutes: 3, flute_length: 25, stickout: 60"),
                  {.surface = SimulateOptions::Surface::kPreview});
    const FinalSurface surface = run.analysis.surface.value_or(FinalSurface{});
    double sum = 0, count = 0;
    for (std::size_t i = 0; i < surface.points.size(); ++i) {
      const Vec3& at = surface.points[i];
      if (std::abs(at.y - 13) > 0.01 || std::abs(at.x - 30) > 6 || std::abs(at.z + 0.5) > 0.45) continue;
      sum += surface.error[i];
      ++count;
    }
    return sum / count;
  };
  const double level = top_of_wall(1, 0), ramped = top_of_wall(2, 1);
  REQUIRE(std::min(level, ramped) > 0.01);
  CHECK(top_of_wall(10, 0) == Approx(level).epsilon(0.01));
  CHECK(top_of_wall(10, 1) == Approx(ramped).epsilon(0.01));
}

TEST_CASE("The part shows what the path leaves, and a gouge") {
  const auto against_part = [](double y) {
    Work work = work_of(fmt::format("G0 X-10 Y{} Z-31\nG1 X70 F300", y),
                        "shape: flat, diameter: 10, flutes: 3, flute_length: 35, stickout: 40");
    work.part = box_mesh({{0, 0, -30}, {60, 39, 0}});
    return Run(work);
  };
  const Run left = against_part(44.2);
  CHECK(left.analysis.faces.at(0).path_max == Approx(0.2).margin(0.003));
  CHECK(left.analysis.faces.at(0).total_max == Approx(0.2 + left.line(3).peaks.sle_max).epsilon(0.03));
  CHECK(left.findings() == Found{"0 tolerance"});
  CHECK(against_part(43.9).findings().front() == "3 gouge");
}

TEST_CASE("A chamfer that the part lacks is as deep as its leg, though it runs out through the end faces") {
  Work work = work_of("G0 X-10 Y41 Z-4\nG1 X70 F300", "shape: cone, diameter: 10, flutes: 2, stickout: 40");
  work.part = box_mesh({{0, 0, -30}, {60, 40, 0}});
  CHECK(Run(work).analysis.faces.at(0).path_min == Approx(-3).margin(0.15));
}

TEST_CASE("At its ceiling a feed just meets the limit") {
  const auto slot = [](double feed) {
    return work_of(fmt::format("G0 X-10 Y20 Z-4\nG1 X20 F{}\nX40", feed), kFlat, "limits: {force: 300}");
  };
  const Run run(slot(1800), {true});
  CHECK(run.analysis.ceilings.front().in_air);
  CHECK(run.analysis.ceilings.back().t1 == 1);
  CHECK(Run(slot(60 * run.analysis.ceilings.back().feed)).line(4).peaks.force ==
        Approx(kAimedShare * 300).epsilon(0.005));
}

TEST_CASE("A run can be cancelled") {
  const Work work = work_of(raster(-1), kBall);
  CHECK_THROWS_AS(simulate(work, {.progress = [](double) { return false; }}), Cancelled);
}

}  // namespace fw
