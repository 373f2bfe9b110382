// What shops really write, and what their controls really do with it.
#include <fmt/core.h>

#include <random>

#include "adapters/program/needs_job.hpp"
#include "tests/adapters/gcode/iso_support.hpp"
#include "tests/support/scratch.hpp"

namespace fw::test::iso {
namespace {

using enum Dialect;

double mm_per_minute(const Program& program) { return last(program).feed * 60; }
bool kept(const Program& program) { return program.modes[last(program).modes].feed_kept; }
double unit_of(const Program& program) { return program.modes[last(program).modes].unit; }

long count_warnings(const Program& program, const std::string& part) {
  return std::ranges::count_if(program.notes, [&](const Note& note) {
    return note.kind == Note::Kind::kWarning && mentions(note.text, part);
  });
}

ReadOptions haas_with(double radius) {
  return {.dialect = kHaas, .compensation = [radius](int) { return Compensation{.radius = radius}; }};
}

/// How near the cuts at height `z` come to a point of the plane.
double nearest_cut(const Program& program, double x, double y, double z) {
  double nearest = kInfinity;
  for (const Move& move : program.path.moves) {
    if (move.kind == MoveKind::kRapid || std::abs(move.to.tip.z - z) > 1e-6) continue;
    const int steps = 1 + static_cast<int>(move.length / 0.25);
    for (int i = 0; i <= steps; ++i) {
      const Vec3 tip = program.path.pose(move, static_cast<double>(i) / steps).tip;
      nearest = std::min(nearest, std::hypot(tip.x - x, tip.y - y));
    }
  }
  return nearest;
}

TEST_CASE("A Fanuc takes an arc's feed in its plane") {
  const std::string arc = "G93 G2 X20. I10. F8.";
  CHECK(mm_per_minute(run(arc, kFanuc)) == Approx(8 * 10));
  CHECK(last(run(arc, kFanuc)).duration == Approx(60 * kPi / 8));
  CHECK(mm_per_minute(run(arc, kHaas)) == Approx(8 * 10 * kPi));
  for (const Dialect dialect : {kFanuc, kHaas}) {
    const Program program = run(arc, dialect);
    CHECK_FALSE(program.modes[last(program).modes].splittable);
  }
  const std::string helix = "G3 Z-30. I5. F100.";
  CHECK(last(run(helix, kFanuc)).duration == Approx(60 * 10 * kPi / 100));
  CHECK(count_notes(run(helix, kFanuc), "HTG") == 1);
  CHECK(mm_per_minute(run(helix, kHaas)) == Approx(100));
}

TEST_CASE("A Haas takes a rotary feed on the diameter in its settings") {
  ReadOptions options{.dialect = kHaas, .kinematics = *kinematics_preset("table-a")};
  const std::string turn = "G0 Z10.\nG1 A90. F100.";
  const Program unknown = run(turn, options);
  CHECK(mm_per_minute(unknown) == Approx(100));
  CHECK(kept(unknown));
  CHECK(count_warnings(unknown, "machine.rotary_diameter") == 1);
  CHECK_FALSE(kept(run(turn + "\nX5.", options)));
  CHECK_FALSE(kept(run("G0 Z10.\nG93 G1 A90. F2.", options)));
  options.rotary_diameter = 40;  // The tip is at half of its radius.
  CHECK(mm_per_minute(run(turn, options)) == Approx(50).epsilon(1e-3));
  CHECK_FALSE(kept(run(turn, options)));
}

TEST_CASE("Least increments scale feeds, angles, corners and dwells") {
  const ReadOptions fanuc{.dialect = kFanuc, .least_increments = true};
  CHECK(mm_per_minute(run("G1 X1000 F1500", fanuc)) == Approx(1500));
  CHECK_FALSE(kept(run("G1 X1000 F1500", fanuc)));
  CHECK(mm_per_minute(run("G20\nG1 X1000 F1500", fanuc)) == Approx(15 * 25.4));
  CHECK(kept(run("G20\nG1 X1000 F1500\nX2000", fanuc)));
  CHECK_FALSE(kept(run("G20\nG1 X1000 F1500\nX2000 F15.", fanuc)));
  CHECK(last(run("G93 G1 X1000 F2000", fanuc)).duration == Approx(30));
  CHECK(mm_per_minute(run("G20\nG1 X1. F150000", {.dialect = kHaas, .least_increments = true})) ==
        Approx(381));
  check_end(run("G68 X0 Y0 R90000\nG0 X10000 Y0", fanuc), {0, 10, 0});
  check_end(run("G20\nG16 G0 X10000 Y90000", fanuc), {0, 25.4, 0});
  CHECK(cut_length(run("G1 X10000 ,R2000\nY10000", fanuc)) == Approx(16 + kPi));
  CHECK(last(run("G4 X1500", fanuc)).dwell == Approx(1.5));
}

TEST_CASE("A feed that a setting decides is kept, and the key is named") {
  const std::string cut = "G20\nG1 X1. F1500";
  CHECK(kept(run(cut, kFanuc)));
  CHECK(count_warnings(run(cut, kFanuc), "least_increments") == 1);
  CHECK_FALSE(kept(run(cut, {.dialect = kFanuc, .least_increments = false})));
  CHECK_FALSE(kept(run("G20\nG1 X1. F15", kFanuc)));
  CHECK_FALSE(kept(run(cut, kLinuxCnc)));
  CHECK(kept(run("G1 X1. F3", kFanuc)));
  CHECK(kept(run("G20 G1 X1 F10")));
  CHECK_FALSE(kept(run("G21 G1 X1 F10")));
}

TEST_CASE("Words that are probably misread get a warning") {
  CHECK(count_warnings(run("G4 P4000"), "milliseconds") == 1);
  CHECK(count_warnings(run("G82 Z-1 R1 P500"), "milliseconds") == 1);
  CHECK(count_warnings(run("G4 P4000", kFanuc), "milliseconds") == 0);
  CHECK(count_warnings(run("G2 I5 P2", kGrbl), "P on an arc") == 1);
  CHECK(count_warnings(run("G2 I5 P2", kLinuxCnc), "P on an arc") == 0);
  CHECK(count_warnings(read("G21 G1 Z5 F100\nX0 Y0\nZ-1"), "not known") == 0);
  CHECK(count_warnings(read("G21 G1 Z-1 F100\nX0 Y0"), "not known") == 1);
  CHECK(cut_length(run("G1 X5.\nG92.1 X0", kFanuc)) == Approx(5));
}

TEST_CASE("A program with no unit is weighed") {
  const std::string inch = "T1 M6\nS3000 M3\nG0 X-.5 Y.375\nZ1.\nZ.1\nG1 Z-.125 F8.\nX3.0625 F20.\n";
  const std::string metric = "T1 M6\nS9000 M3\nG0 X0 Y0 Z5\nG1 Z-2 F300\nX60 F900\n";
  const std::string engraving = "S20000 M3\nG0 X0 Y0 Z1\nG1 Z-0.1 F30\nX4.2 F60\nY3.1\n";
  CHECK(unit_of(read(inch)) == 25.4);
  CHECK(count_notes(read(inch), "inches are assumed, going by its feeds") == 1);
  CHECK(unit_of(read(inch, {.unit = 1})) == 1);
  CHECK(unit_of(read(metric)) == 1);
  CHECK_FALSE(read(inch).units_in_doubt);
  CHECK_FALSE(read(metric).units_in_doubt);
  CHECK(unit_of(read(engraving)) == 1);
  CHECK(read(engraving).units_in_doubt);
  CHECK(count_warnings(read(engraving), "units: inch") == 1);
  CHECK(unit_of(read("(OUTPUT IN INCHES)\n" + engraving)) == 25.4);
  CHECK_FALSE(read("(UNITS: MM)\n(0.2MM V-BIT)\n" + engraving).units_in_doubt);
  CHECK(unit_of(read("(1/8\" END MILL, 1 INCH LONG)\n" + metric)) == 1);
  CHECK(unit_of(read("(TIME=HH:MM - 11:53)\n(M6 METRIC TAP)\n" + inch)) == 25.4);
  CHECK(read("G0 X0 Y0 Z4.\nG20\nG1 Z3. F500.").path.moves.front().to.tip.z == Approx(101.6));

  const Source unclear = decode_source("p.nc", "S2000 M3\nG0 X0 Y0 Z1\nG1 Z-1 F20\nX6\n");
  CHECK_FALSE(guess_unit(unclear).clear);
  CHECK(guess_unit(unclear, {.stock_size = Vec3{150, 100, 30}}).unit == 25.4);
  CHECK(guess_unit(unclear, {.stock_size = Vec3{6, 6, 2}}).clear);
  CHECK(guess_unit(unclear, {.stock_size = Vec3{6, 6, 2}}).unit == 1);
}

TEST_CASE("Ordinary metric programs are never taken as inches") {
  std::mt19937 random(7);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution(0.0, 1.0)(random));
  };
  for (int i = 0; i < 300; ++i) {
    const double rpm = between(500, 24000), size = between(3, 400);
    const std::string text =
        fmt::format("S{:.0f} M3\nG0 X0 Y0 Z{:.0f}\nG1 Z-{:.2f} F{:.0f}\nX{:.3f}\nY{:.3f}\n", rpm,
                    between(2, 50), between(0.05, 20), rpm * between(0.003, 0.5), size, size / 2);
    CAPTURE(text);
    CHECK(unit_of(read(text)) == 1);
  }
}

TEST_CASE("What is not run is said") {
  const std::string cuts = "G1 X1 F100\nY1\nX2\nY2\n";
  CHECK(cut_length(read("%\nG21 Z4.\nO4001\nG0 X0 Y0 Z0\n" + cuts + "M30\n%")) == Approx(4));
  CHECK(cut_length(read("G21 Z4.\n%\nO4001 BRACKET\nG0 X0 Y0 Z0\n" + cuts + "%\nX9")) == Approx(4));
  const Program two = run(cuts + cuts + "M30\nO2\n" + cuts + "M30");
  CHECK(count_warnings(two, "4 of the file's 13 blocks") == 1);
  const Program spare = run(cuts + cuts + "M30\nO2\n" + cuts + "M99");
  CHECK(count_notes(spare, "not run") == 1);
  CHECK(count_warnings(spare, "not run") == 0);
  CHECK(count_warnings(run("GOTO9\n" + cuts + "N9 M30"), "not run") == 1);
  CHECK(count_notes(run("M98 P2\nM30\nO2\n" + cuts + "M99"), "not run") == 0);
}

TEST_CASE("The words of other controls and posts") {
  CHECK(last(run("T2 T3 M6\nG0 X1")).tool == 2);
  CHECK(last(run("T2 T3 M6\nG0 X1\nM6\nG0 X2")).tool == 3);
  CHECK(mentions(refusal("T2 T3"), "twice"));
  check_end(run("GOTO20\n:10 G0 X1.\n:20 G0 Y1."), {0, 1, 0});
  CHECK(last(run("S500 M3 $0\nG1 X1")).spindle == Approx(500 * kTau / 60));
  CHECK(count_warnings(run("M3 $1"), "another spindle") == 1);
  check_end(run("//DATE=09-07-10\n?\n[BILLET X5\nM0 /Press start\n//G0 X1\nG1 Y2 F[2*50]."), {1, 2, 0});
  check_end(run("G1 X1\n% vfd enable\nM117 Pocket 2\nM0 Turn on the spindle\nY2"), {1, 2, 0});
  CHECK(cut_length(run("G81 Z-5. R2. E1000.", kHaas)) == Approx(7));
  CHECK(mentions(refusal("G1 X1 E0.2"), "extruder"));
  CHECK(last(run("G0 X5 Y5 Z5\nG28 X Y")).homes == 3);
  CHECK(run("G0 X5 Y5 Z5\nG28 X Y").path.moves.size() == 3);
  const Program freecad = run("M6 T2\nG91 G0 G43 G54 Z-[#[2000+#4120]] H#4120\nG90\nG0 X1. Y0 Z5.\nG1 Z0");
  CHECK(freecad.dialects[0] == kFanuc);
  CHECK(cut_length(freecad) == Approx(5));
  CHECK_THROWS_AS(run("G91 G0 G43 Z#2001", kFanuc), NeedsJob);
  CHECK(last(run("G65 P9810 Z-5. F100.\nG0 X1.", kHaas)).role == MoveRole::kClear);
}

TEST_CASE("W adds to Z") {
  check_end(run("G1 W-5"), {0, 0, -5});
  check_end(run("G1 W-5\nZ2\nX1"), {1, 0, -3});
  check_end(run("G1 W-5\nG91 W-1 Z-2\nG90 W0"), {0, 0, -2});
  check_connected(run("G1 W-5\nZ2 W3\nG2 I5 W0"));
  CHECK(kept(run("G1 X1 W-5")));
  CHECK_FALSE(kept(run("G1 X1 W-5\nX2")));
  CHECK(mentions(refusal("G81 W-5 R1"), "W in a cycle"));
}

TEST_CASE("Hole patterns on the cycle's own line") {
  const Program program = run("G0 Z10.\nG70 I-10. J0. L4 G81 Z-5. R2.", kHaas);
  CHECK(cut_length(program) == Approx(4 * 7));
  check_end(program, {0, 10, 10});                              // Clockwise, the last hole is at 90 degrees.
  check_end(run("G0 Z10.\nG70 G98 G81 Z-.1 R.1"), {0, 0, 10});  // Without I it is the unit.
  CHECK(mentions(refusal("G71 I10. K30. L3", {.dialect = kHaas}), "no cycle"));
}

TEST_CASE("Round pockets") {
  const Program one = run("G13 Z-3. I8. D1", haas_with(5));
  CHECK(cut_length(one) == Approx(3 + 3 * kTau + 3 * kPi));
  CHECK(last(one).normal.z == 1);
  CHECK(kept(one));
  check_end(one, {0, 0, -3});
  CHECK(cut_length(run("G12 I8. D0", haas_with(5))) == Approx(8 * kTau + 8 * kPi));
  const Program many = run("G12 G91 X20. Z-2. I6. K15. Q4. L3 D1", haas_with(5));
  check_connected(many);
  check_end(many, {20, 0, -6});
  CHECK(nearest_cut(many, 20, 15, -6) == Approx(5).margin(0.01));
  for (double y = 0; y < 15; ++y) CHECK(nearest_cut(many, 20, y, -4) < 5);
  CHECK(mentions(refusal("G13 I4. D1", haas_with(5)), "no larger than the tool"));
  CHECK(mentions(refusal("G13 I6. K9. D1", haas_with(5)), "step Q"));
}

TEST_CASE("G150 clears its outline, and spares an island") {
  // A square from 0 to 50, and within it one from 20 to 30.
  const std::string outline =
      "M30\nO7\nG1 Y0\nX50.\nY50.\nX0\nY21.\nX20.\nY30.\nX30.\nY20.\nX20.\nY29.\nX0\nY0\nX10.\nM99";
  for (const char* step : {"I4.", "J4."}) {
    const Program program = run(
        fmt::format("G0 Z5.\nG150 P7 X10. Y10. Z-3. Q2. R1. {} K.5 G41 D1\nG40 X10. Y10.\n", step) + outline,
        haas_with(3));
    check_connected(program);
    check_end(program, {10, 10, -3});
    CHECK(count_notes(program, "not run") == 0);
    for (const double z : {-1.0, -3.0}) {
      for (const Vec3& wall : {Vec3{20, 25}, Vec3{25, 30}, Vec3{30, 22}, Vec3{50, 20}, Vec3{20, 0}})
        CHECK(nearest_cut(program, wall.x, wall.y, z) == Approx(z == -3 ? 3 : 3.5).margin(0.01));
    }
    for (double x = 3; x < 50; x += 5.5) {
      for (double y = 3; y < 50; y += 5.5) {
        CAPTURE(step, x, y);
        CHECK((nearest_cut(program, x, y, -3) < 3) == (x < 20 || x > 30 || y < 20 || y > 30));
      }
    }
  }
  CHECK(mentions(refusal("G150 P7 Z-3. Q2. R1. J4.\nM30\nO7\nG1 X5.", haas_with(3)), "does not end"));
}

TEST_CASE("Engraving and back boring are passed with a warning") {
  for (const char* cycle :
       {"G47 P0 (AB) X5. Y5. J3. R1. Z-.1 E50.", "G87 X5. Y5. Z-10. R-20. Q1.", "G77 X5. Y5. Z-10. R-20."}) {
    const Program program = run(std::string("G0 Z5.\n") + cycle, kHaas);
    CHECK(count_warnings(program, "not simulated") == 1);
    CHECK(cut_length(program) == 0);
    CHECK(kept(program));
    CHECK(last(program).to.tip.x == 5);
  }
}

TEST_CASE("A subprogram is found by its O number") {
  const Scratch scratch;
  scratch.write("side pass.nc", "%\nO0012 (SIDE)\nG1 X7.\nM99\n%");
  scratch.write("side pass.optimized.nc", "O12\nG1 X8.\nM99");
  scratch.write("other part.nc", "O12\nG1 X6.\nM30");
  scratch.write("picture.txt", std::string("\0\1\0\0\2", 5));
  const Source main = read_source(scratch.write("main.nc", kStart + "M98 P12"));
  Program program;
  read_program(main, {}, program);
  check_end(program, {7, 0, 0});
  scratch.write("older.nc", "O12\nG1 X9.\nM99");
  CHECK_THROWS_WITH(read_program(main, {}, program),
                    Catch::Matchers::Matches(".*in both older.nc and side pass.nc.*"));
}

TEST_CASE("An error names the detected dialect, and the next one is tried") {
  CHECK(mentions(refusal("O1\nG2 X5. I1."), "(read as fanuc, going by its program number; --dialect"));
  CHECK_FALSE(mentions(refusal("G2 X5. I1.", {.dialect = kFanuc}), "read as"));
  // G51 with no factor is Mach3's.
  Program program = run("G1 X1");
  read_program(decode_source("b.nc", "O1\n" + kStart + "G1 X1\nG51 X2\nG1 X5"), {}, program);
  CHECK(program.dialects == std::vector{kLinuxCnc, kMach3});
  CHECK(program.path.moves.size() == 5);
  check_end(program, {10, 0, 0});
  CHECK(count_warnings(program, "read as mach3, since as fanuc") == 1);
  CHECK_THROWS_AS(read("O1\n" + kStart + "G1 X#501"), NeedsJob);
}

}  // namespace
}  // namespace fw::test::iso
