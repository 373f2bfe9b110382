// Whole programs on stock that yields.
#include <fmt/core.h>

#include "adapters/job/job.hpp"
#include "adapters/text/wording.hpp"
#include "geometry/parallel.hpp"
#include "physics/workpiece/bent_section.hpp"
#include "plugin/pipeline/simulate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace fw {
namespace {

constexpr std::string_view kAluminium = "workpiece: {youngs_modulus: 70, poisson: 0}";

/// A run on a box from the origin to `size`, whose top is at Z0. The moves start at line 2.
struct WallRun {
  WallRun(const Vec3& size, const std::string& moves, std::string_view more = kAluminium,
          std::string_view tool = "", const SimulateOptions& options = {}) {
    JobRequest request;
    request.yaml = fmt::format(
        "material: {{ktc: 800, krc: 200, kac: 150, kte: 25, kre: 28, kae: 3}}\n"
        "stock: {{box: {{min: [0, 0, {}], max: [{}, {}, 0]}}}}\n"
        "tools: {{1: {{shape: flat, diameter: 12, flutes: 3, flute_length: 28, stickout: 33, {}}}}}\n{}\n",
        -size.z, size.x, size.y, tool.empty() ? "helix: 30" : tool, more);
    request.program = decode_source("wall.nc", "G21 G90 G17 T1 M6 S8000 M3 F900\n" + moves + "M30\n");
    work = load_work(request);
    analysis = simulate(work, options);
  }

  const Peaks& line(std::uint32_t number) const {
    const std::vector<Move>& moves = work.program.path.moves;
    const auto move = std::ranges::find(moves, number, [](const Move& m) { return m.source.line; });
    return analysis.moves.at(move - moves.begin()).peaks;
  }
  std::string said(std::string_view kind) const {
    std::string text;
    for (const Finding& finding : analysis.findings) {
      if (finding.kind == kind) text += worded(finding.cause, {}) + "; " + worded(finding.remedy, {});
    }
    return text;
  }
  bool unchecked(std::string_view key) const {
    const auto names = [&](const Note& note) {
      return note.kind == Note::Kind::kUnchecked && note.key == key;
    };
    return std::ranges::any_of(work.notes, names) || std::ranges::any_of(analysis.notes, names);
  }

  Work work;
  Analysis analysis;
};

/// Six lines that leave a wall `thickness` thick. The fourth is the short move at `middle`.
std::string pass(double thickness, double depth, double middle = 30) {
  return fmt::format("G0 X-15 Y{} Z5\nZ{}\nG1 X{}\nX{}\nX75\nG0 Z5\n", thickness + 6, -depth, middle - 0.5,
                     middle + 0.5);
}

bool has(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

TEST_CASE("A strip adds a beam's deflection to the tool's") {
  // The cut is at the end of a bar that is held at X0, 60 mm away.
  const std::string held =
      "workpiece: {youngs_modulus: 1400, poisson: 0, held_at: [{box: {min: [-1, -1, -9], max: [0, 9, 1]}}]";
  const std::string moves = "G0 X45 Y15 Z5\nZ-7\nG1 X49 Y13.5\nX59.5\nX60.5\n";
  const WallRun rigid({70, 8, 6}, moves, held + ", rigid: true}"),
      bar({70, 8, 6}, moves, held + "}", "", {.close_ups = true});
  CHECK(rigid.line(6).work_deflection == 0);
  // So stiff a material hardly thins the cut.
  double across = 0;
  for (const Vec3& force : bar.analysis.snapshots.back().force) across = std::max(across, std::abs(force.y));
  const double compliance = 4 * std::pow(60, 3) / (1.4e6 * 6 * std::pow(8, 3));
  CHECK(bar.line(6).work_deflection == Approx(compliance * across).epsilon(0.15));
  CHECK(bar.line(6).sle_max > 1.5 * rigid.line(6).sle_max);
}

TEST_CASE("A wall bends alike under a tool that leans along it, so that its top crosses the tool aslant") {
  const auto bend = [](double lead) {
    JobRequest request;
    request.yaml = fmt::format(
        "material: {{ktc: 800, krc: 200, kac: 150, kte: 25, kre: 28, kae: 3}}\n{}\n"
        "stock: {{box: {{min: [0, 0, -25], max: [60, 2.3, 0]}}}}\n"
        "tools: {{1: {{shape: ball, diameter: 8, flutes: 3, helix: 30, flute_length: 28, stickout: 33}}}}\n",
        kAluminium);
    std::string text = "UNITS/MM\nLOADTL/1\nSPINDL/8000,CLW\nFEDRAT/900,MMPM\n";
    for (const int x : {-15, 29, 31, 75})
      text += fmt::format("GOTO/{},6,-18,{:.6f},0,{:.6f}\n", x, std::sin(lead), std::cos(lead));
    request.program = decode_source("wall.apt", text + "FINI\n");
    const Analysis analysis = simulate(load_work(request));
    return analysis.moves.at(analysis.moves.size() - 2).peaks.work_deflection;
  };
  const double upright = bend(0);
  REQUIRE(upright > 0.01);
  for (const double degrees : {-9, -6, -4, -2, 2, 4, 6, 9})
    CHECK(bend(degrees * kDegree) == Approx(upright).epsilon(0.2));
}

TEST_CASE("A wall keeps no more than its layer, and is warned of") {
  const WallRun run({60, 0.6, 25}, pass(0.4, 4));
  CHECK(run.line(5).sle_max == Approx(0.19).margin(0.0101));
  CHECK(has(run.said("bending"), "while it finishes it, at a wall about 0."));
}

TEST_CASE("A left-hand cutter bends the mirrored wall alike") {
  const WallRun right({60, 3.5, 25}, pass(2, 4));
  const WallRun left({60, 3.5, 25}, "G0 X75 Y8 Z5 M4\nZ-4\nG1 X30.5\nX29.5\nX-15\n", kAluminium,
                     "helix: 30, hand: left");
  CHECK(left.line(5).sle_max == Approx(right.line(5).sle_max).epsilon(0.03));
  CHECK(left.line(5).work_deflection == Approx(right.line(5).work_deflection).epsilon(0.03));
}

TEST_CASE("A solid block is rigid, and work without a modulus is not checked") {
  CHECK(WallRun({60, 40, 25}, pass(38, 4)).analysis.peaks.work_deflection == 0);
  CHECK(WallRun({60, 3.5, 25}, pass(2, 4), "").unchecked("workpiece.youngs_modulus"));
}

TEST_CASE("A finishing pass meets what the pass before it left") {
  const WallRun first({60, 1.6, 25}, pass(1.5, 4)), second({60, 2.2, 25}, pass(1.6, 4) + pass(1.5, 4));
  // The thick stock below makes the second wall the stiffer, so only its layer can explain a larger force.
  CHECK(second.line(11).force > 1.1 * first.line(5).force);
}

TEST_CASE("A spring pass takes little off a weak wall") {
  const std::string job = std::string(kAluminium) + "\nlimits: {surface_error: 0.02}";
  const WallRun run({60, 1.2, 25}, pass(0.8, 4) + pass(0.8, 4), job);
  CHECK(run.line(5).kept_error < run.line(5).sle_max);
  CHECK(run.line(5).kept_error > run.line(5).sle_max / 2);
}

TEST_CASE("The advice for a wall meets the limit") {
  const std::string job = std::string(kAluminium) + "\nlimits: {surface_error: 0.05}";
  const std::string said = WallRun({60, 2, 25}, pass(1.7, 20), job).said("surface_error");
  CHECK(has(said, "% from the holder"));
  CHECK(has(said, "level by level"));
  REQUIRE(has(said, "leave it "));
  const double thickness = std::stod(said.substr(said.find("leave it ") + 9));
  const WallRun thicker({60, thickness + 0.3, 25}, pass(thickness, 20), job);
  CHECK(thicker.analysis.peaks.kept_error == Approx(0.045).margin(0.012));
}

TEST_CASE("Yield and chatter are warned of where they are known") {
  const auto run = [](std::string_view keys) {
    return WallRun({60, 3.5, 25}, pass(2, 4), fmt::format("workpiece: {{youngs_modulus: 70, {}}}", keys));
  };
  const WallRun weak = run("yield_strength: 20"), strong = run("yield_strength: 500, density: 2700");
  CHECK(has(weak.said("bending"), "yield strength"));
  CHECK(weak.unchecked("workpiece.density"));
  CHECK_FALSE(has(strong.said("bending"), "yield strength"));
  CHECK(has(strong.said("chatter"), "assumed damping of 3"));
}

TEST_CASE("A thin floor is pulled up into the cutter") {
  const std::string job = std::string(kAluminium) + "\nfixtures: [{vise: {jaws: y, grip: 0.5}}]";
  const WallRun run({60, 60, 2}, "G0 X-15 Y30 Z5\nZ-1\nG1 X29.5\nX30.5\n", job, "",
                    {.surface = SimulateOptions::Surface::kPreview});
  CHECK(run.line(5).sle_min < -0.003);
  const FinalSurface& surface = run.analysis.surface.value();
  float deepest = 0;
  for (std::size_t i = 0; i < surface.points.size(); ++i) {
    if (distance(surface.points[i], {27, 30, -1}) < 3 && surface.compliance.at(i) > 0)
      deepest = std::min(deepest, surface.error[i]);
  }
  CHECK(deepest < -0.003);
}

TEST_CASE("Stock that nothing holds is not checked, and keeps its feed") {
  const std::string job =
      "workpiece: {youngs_modulus: 70, held_at: [{box: {min: [0, 30, -9], max: [60, 31, 0]}}]}\n"
      "limits: {force: 5000}\nschedule: {max_increase: 2}";
  const WallRun run({60, 30, 5}, "G0 X-15 Y20 Z5\nZ-6\nG1 X75\nG0 Z5\n" + pass(13, 2), job, "",
                    {.ceilings = true});
  CHECK(run.unchecked("workpiece.held_at"));
  for (const FeedCeiling& ceiling : run.analysis.ceilings) {
    if (run.work.program.path.moves[ceiling.move].source.line == 9)
      CHECK(ceiling.feed == Approx(15).epsilon(0.01));
  }
}

/// Leaves a rib 1 mm thick and 4 mm high along Y30 to Y31. Line 17 is the middle of its last pass.
const std::string kRib =
    "G0 X-15 Y24 Z5\nZ-4\nG1 X75\nG0 Z5\nX-15 Y37.3\nZ-4\nG1 X75\nG0 Z5\nY37\nX-15\nZ5\nZ5\n" + pass(31, 4);

TEST_CASE("A rib on a floor that yields is no stiffer than one on a block, for any number of threads") {
  const std::string vise = std::string(kAluminium) + "\nfixtures: [{vise: {jaws: x, grip: 1}}]";
  const double on_block = WallRun({60, 60, 20}, kRib).line(17).work_deflection;
  std::vector<float> on_floor;
  for (const int threads : {1, 3})
    with_threads(threads, [&] {
      on_floor.push_back(WallRun({60, 60, 6.5}, kRib, vise).line(17).work_deflection);
    });
  CHECK(on_block > 0.01);
  CHECK(on_floor[0] == on_floor[1]);
  CHECK(on_floor[0] / on_block == Approx(1.35).margin(0.35));
}

TEST_CASE("The section of a bent wall stands still at its root and moves most at its top") {
  const WallRun run({60, 2.3, 25}, pass(2, 4), kAluminium, "", {.close_ups = true});
  const Snapshot& middle = run.analysis.snapshots.at(1);
  REQUIRE((middle.work && middle.work->section));
  CHECK(pushed_share(*middle.work, middle.force) == Approx(1).margin(0.05));
  for (const auto& quad : middle.work->section->quads) {
    for (const BentSection::Corner& corner : quad) {
      // A plate under a point load bends a little more sharply than a beam does.
      const double height = 1 + corner.up / 25;
      CHECK(corner.moves_out == Approx(height * height * (3 - height) / 2).margin(0.12));
      CHECK(corner.out == Approx(1).margin(1.31));
    }
  }
}

TEST_CASE("A sliver that the cutter breaks through raises no alarm") {
  const std::string job = "workpiece: {youngs_modulus: 70, yield_strength: 270, density: 2700}";
  // Two slots leave 0.1 mm between them. A third takes it away.
  const WallRun run({60, 60, 25},
                    "G0 X-15 Y18 Z5\nZ-6\nG1 X75\nG0 Z5\nX-15 Y30.1\nZ-6\nG1 X75\nG0 Z5\n" + pass(18, 6),
                    job);
  CHECK(run.said("bending").empty());
  CHECK(run.said("chatter").empty());
}

TEST_CASE("Work that is turned over onto two pads is held by its underside, and says so") {
  const test::Scratch scratch;
  const auto program = [&](const std::string& name, const std::string& moves) {
    scratch.write(name, "G21 G90 G17 T1 M6 S8000 M3 F900\n" + moves + "M30\n");
  };
  // All but two corners of the top go.
  program("top.nc",
          "G0 X-25 Y0 Z5\nZ-2\nG1 X85\nG0 Z5\nX30 Y-25\nZ-2\nG1 Y65\nX24\nY-25\nX36\nY65\nY17\nX85\nX-25\nG0 "
          "Z5\n");
  program("bottom.nc", "G0 X-25 Y10 Z5\nZ-2\nG1 X85\nG0 Z5\n");
  JobRequest request;
  request.path =
      scratch.write("job.yaml",
                    "program: [top.nc, {file: bottom.nc, rotate: [180, 0, 0], translate: [0, 40, -8]}]\n"
                    "material: al6061-t6\nstock: {box: {min: [0, 0, -8], max: [60, 40, 0]}}\n"
                    "tools: {1: {shape: flat, diameter: 40, flutes: 3, flute_length: 20, stickout: 40}}\n");
  const Analysis analysis = simulate(load_work(request));
  CHECK(analysis.peaks.work_deflection < 0.01);
  const auto says = [&](std::string_view words) {
    return std::ranges::any_of(analysis.notes, [&](const Note& note) { return has(note.text, words); });
  };
  CHECK(says("in set-up 2 is too small to stand on"));
  CHECK(says("how far the work yields as a whole in set-up 2"));
}

TEST_CASE("A held region must touch the stock") {
  CHECK_THROWS_WITH(
      WallRun({60, 3, 25}, pass(2, 4), "workpiece: {held_at: [{box: {min: [70, 0, 0], max: [80, 1, 1]}}]}"),
      Catch::Matchers::StartsWith("job:4: this does not touch the stock"));
}

}  // namespace
}  // namespace fw
