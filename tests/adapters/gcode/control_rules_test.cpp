// What F means on a Sinumerik and a Heidenhain, and their macros, milling cycles and ISO form.
#include <random>

#include "adapters/text/units.hpp"
#include "tests/adapters/gcode/controls_support.hpp"
#include "toolpath/milling_cycle.hpp"

namespace fw {
namespace {

using namespace test::controls;
using test::iso::check_connected;
using test::iso::check_end;
using test::iso::check_near;
using test::iso::count_notes;
using test::iso::last;
using test::iso::mentions;
using test::iso::read;

double per_minute(const Move& move) { return move.feed * 60; }
bool kept(const Program& program) { return program.modes[last(program).modes].feed_kept; }

double arc_feed(const Program& program) {
  for (const Move& move : cuts(program)) {
    if (move.kind == MoveKind::kArc) return per_minute(move);
  }
  return 0;
}

/// Around the tool's tip, on the feed moves below the height `top`.
void check_reach(const Program& program, double top, const Vec3& low, const Vec3& high) {
  Box box;
  for (const Move& move : cuts(program)) {
    for (int i = 0; i <= 720; ++i) {
      if (const Vec3 tip = program.path.pose(move, i / 720.0).tip; tip.z < top) box.add(tip);
    }
  }
  check_near({box.min.x, box.min.y, box.min.z}, low, 0.01);
  check_near({box.max.x, box.max.y, low.z}, {high.x, high.y, low.z}, 0.01);
  check_connected(program);
}

TEST_CASE("Sinumerik: G70 and G71 leave F in the machine's system") {
  const auto feed = [](const std::string& code, double base) {
    const Program program = sinumerik(code + " G1 X1 F100", {.base_unit = base});
    CHECK_FALSE(kept(program));
    return per_minute(last(program));
  };
  CHECK(feed("G70", 1) == Approx(100));
  CHECK(feed("G70", unit::kInch) == Approx(2540));
  CHECK(feed("G71", unit::kInch) == Approx(2540));
  CHECK(feed("G700", 1) == Approx(2540));
  CHECK(feed("G710", unit::kInch) == Approx(100));
  const Program unknown = sinumerik("G70 G1 X1 F100");
  CHECK(kept(unknown));
  CHECK(count_notes(unknown, "machine.base_units") == 1);
  CHECK(kept(sinumerik("G70 G1 X1 F100\nG710 X2")));
  CHECK_FALSE(kept(sinumerik("G70 G1 X1 F100\nG710 X2 F100")));
}

TEST_CASE("Sinumerik: G97 is a feed per turn, and FGROUP may hide the true feed") {
  CHECK(per_minute(last(sinumerik("G97 G1 X10 F0.2"))) == Approx(200));
  CHECK(per_minute(last(sinumerik("G971 G1 X10 F300"))) == Approx(300));
  CHECK(kept(sinumerik("FGROUP(X,Y)\nG1 X10 Z-5")));
  CHECK_FALSE(kept(sinumerik("FGROUP(X,Y,Z,A)\nG1 X10 Z-5")));
}

TEST_CASE("F holds at the contour of a compensated arc where the control says so") {
  const auto siemens = [](const std::string& mode, const std::string& side) {
    return arc_feed(sinumerik(mode + "\nG0 X-30\n" + side + " G1 X-20\nX0\nG3 X20 Y20 J20\nG1 Y40\nG40 Y60",
                              with_radius(5)));
  };
  // The tool's centre runs on a radius of 15 inside the arc, and of 25 outside it.
  CHECK(siemens("", "G41") == Approx(450));
  CHECK(siemens("CFC", "G42") == Approx(750));
  CHECK(siemens("CFIN", "G41") == Approx(450));
  CHECK(siemens("CFIN", "G42") == Approx(600));
  CHECK(siemens("CFTCP", "G41") == Approx(600));
  const auto tnc = [](const std::string& mode, const std::string& side) {
    return arc_feed(heidenhain(
        "L X-30 FMAX " + mode + "\nL X-20 " + side + "\nL X+0\nCR X+20 Y+20 R+20 DR+\nL Y+40\nL Y+60 R0",
        with_radius(5)));
  };
  CHECK(tnc("", "RL") == Approx(600));
  CHECK(tnc("M109", "RR") == Approx(750));
  CHECK(tnc("M110", "RR") == Approx(600));
  CHECK(tnc("M110", "RL") == Approx(450));
}

TEST_CASE("Heidenhain: M103 slows the way down, as in the manual's example") {
  const std::vector<Move> moves =
      cuts(heidenhain("L X+20 Y+20 F500 M103 F20\nL IZ-2.5\nL IY+5 IZ-5\nL IX+50\nL Z+5"));
  const std::vector<double> feeds{500, 100, 141.42, 500, 500};
  REQUIRE(moves.size() == feeds.size());
  for (std::size_t i = 0; i < feeds.size(); ++i) CHECK(per_minute(moves[i]) == Approx(feeds[i]).margin(0.01));
}

TEST_CASE("Sinumerik: macros and written work offsets") {
  const Program macro = sinumerik("DEFINE CUT AS G1\nDEFINE M77 AS Y5\nCUT X10 M77");
  check_end(macro, {10, 5, 0});
  CHECK_FALSE(macro.modes[last(macro).modes].splittable);
  CHECK(kept(sinumerik("DEFINE SLOW AS F100\nG1 X10 SLOW")));
  const ReadOptions known{.variables = {{"$P_UIFR[1,X,TR]", 0}}};
  check_end(sinumerik("G54\n$P_UIFR[1,X,TR]=$P_UIFR[1,X,TR]+5\nG1 X1", known), {1, 0, 0});
  check_end(sinumerik("G54\n$P_UIFR[1,X,TR]=$P_UIFR[1,X,TR]+5\nG54 G1 X1 Y0 Z0", known), {6, 0, 0});
  check_end(sinumerik("$P_PFRAME=CTRANS(X,10):CROT(Z,90)\nG1 X1 Y0 Z0"), {10, 1, 0});
}

TEST_CASE("Sinumerik: the manual's examples of milling cycles") {
  const ReadOptions options = with_radius(5);
  const Program pocket =
      sinumerik("G0 Z5\nPOCKET3(5,0,0.5,-17.5,60,40,8,60,40,0,4,0.75,0.2,1000,750,0,11,5)", options);
  check_reach(pocket, 0, {35.75, 25.75, -17.3}, {84.25, 54.25, 0});
  check_end(pocket, {60, 40, 5});
  CHECK(per_minute(cuts(pocket).front()) == Approx(750));
  CHECK(per_minute(cuts(pocket).back()) == Approx(1000));
  CHECK(pocket.modes[cuts(pocket).back().modes].feed_kept);
  check_reach(sinumerik("POCKET4(3,0,0,-20,25,50,50,6,0,0,200,100,1,21,0,0,0,2,3)", options), 0,
              {30, 30, -20}, {70, 70, 0});
  check_reach(sinumerik("SLOT1(5,0,1,-23,,4,30,15,0,0,20,0,90,100,320,6,2,0.5,0,0,0,0)", options), 0,
              {-45, -45, -23}, {45, 45, 0});
  CHECK(
      per_minute(cuts(sinumerik("SLOT1(5,0,1,-3,,1,30,15,0,0,20,0,0,100,320,6,2,0.5,0)", options)).front()) ==
      Approx(100));
  // The lanes run 5 mm past each end, and the tool's edge takes 10 mm at first and ends 2 mm past the side.
  check_reach(sinumerik("CYCLE71(10,0,2,-11,100,100,60,40,0,6,10,5,0,4000,31,2)", options), 0, {90, 105, -11},
              {170, 137, 0});
  CHECK(mentions(refusal(sinumerik, "POCKET4(3,0,0,-20,25,50,50,6,0,0,200,100,1,11)"), "radius of tool 1"));
}

TEST_CASE("Heidenhain: pockets, slots and studs have their sizes") {
  const auto cycle = [](const std::string& definition) {
    return heidenhain("CYCL DEF " + definition +
                          " Q215=0 Q368=0.2 Q207=500 Q351=+1 Q201=-10 Q202=4 Q369=0.1 Q206=150 Q338=0 Q200=2 "
                          "Q203=+0 Q204=50 Q370=1 Q366=0 Q385=400\nL X+50 Y+40 Z+20 FMAX M99",
                      with_radius(4));
  };
  const Program pocket = cycle("251 POCKET Q218=60 Q219=30 Q220=6 Q224=+90 Q367=0");
  check_reach(pocket, 0, {39, 14, -10}, {61, 66, 0});
  CHECK(last(pocket).to.tip.z == Approx(50));
  check_reach(cycle("251 POCKET Q218=60 Q219=30 Q220=6 Q224=+0 Q367=1"), 0, {54, 44, -10}, {106, 66, 0});
  check_reach(cycle("252 POCKET Q223=40"), 0, {34, 24, -10}, {66, 56, 0});
  check_reach(cycle("253 SLOT Q218=60 Q219=12 Q374=+0 Q367=0"), 0, {24, 38, -10}, {76, 42, 0});
  check_reach(cycle("254 SLOT Q219=12 Q375=80 Q367=0 Q216=+0 Q217=+0 Q376=+0 Q248=+90 Q378=+0 Q377=1"), 0,
              {-2, -2, -10}, {42, 42, 0});
  double nearest = kInfinity;
  for (const Move& move : cuts(cycle("257 STUD Q223=30 Q222=40")))
    nearest = std::min(nearest, std::hypot(move.to.tip.x - 50, move.to.tip.y - 40));
  CHECK(nearest == Approx(19));
}

/// Points along the steps that are cut at the height, no more than 0.05 apart.
std::vector<Point> points_at(const std::vector<MillStep>& steps, double height) {
  std::vector<Point> points;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const MillStep& step = steps[i];
    const Point from = steps[i - 1].to;
    if (step.height > height + 1e-9) continue;
    const double length =
        step.sweep == 0 ? std::abs(step.to - from) : std::abs(step.sweep * (from - step.centre));
    const int count = 1 + static_cast<int>(length / 0.05);
    for (int k = 0; k <= count; ++k) {
      const double t = static_cast<double>(k) / count;
      points.push_back(step.sweep == 0
                           ? from + t * (step.to - from)
                           : step.centre + (from - step.centre) * std::polar(1.0, t * step.sweep));
    }
  }
  return points;
}

/// Negative inside.
double distance_to(const Outline& outline, const Point& point) {
  const Point p = (point - outline.centre) * std::polar(1.0, -outline.angle);
  const double x = std::abs(p.real()) - outline.length / 2 + outline.corner,
               y = std::abs(p.imag()) - outline.width / 2 + outline.corner;
  return std::hypot(std::max(x, 0.0), std::max(y, 0.0)) + std::min(std::max(x, y), 0.0) - outline.corner;
}

TEST_CASE("a pocket or a stud is cleared whole, and its wall is never cut into") {
  std::mt19937 random(251);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    const double radius = between(2, 5);
    const bool stud = trial % 2 == 1;
    Outline outline{{between(-9, 9), between(-9, 9)}, between(-3, 3), between(11, 40), between(11, 40)};
    outline.corner = between(radius, std::min(outline.length, outline.width) / 2);
    const Outline blank{outline.centre, outline.angle, outline.length + between(1, 20),
                        outline.width + between(1, 20)};
    const Milling milling{.tool_radius = radius,
                          .bottom = -3,
                          .start = 1,
                          .retract = 5,
                          .side_step = radius * between(0.6, 1),
                          .side_allowance = 0.3,
                          .finishes_wall = true,
                          .clockwise = trial % 4 < 2,
                          .entry = static_cast<Milling::Entry>(1 + trial % 3),
                          .helix_radius = 2,
                          .slope = 0.2};
    const std::vector<Point> path =
        points_at(stud ? expand_stud(outline, blank, 2, milling) : expand_pocket(outline, milling), -3);
    const auto clearance = [&](const Point& p) { return (stud ? 1 : -1) * distance_to(outline, p); };
    CHECK(clearance(std::ranges::min(path, {}, clearance)) == Approx(radius));
    for (int probe = 0; probe < 100; ++probe) {
      const Point p = outline.centre + Point(between(-25, 25), between(-25, 25));
      if (clearance(p) < 0.01 || distance_to(blank, p) > 0) continue;
      REQUIRE(std::ranges::any_of(path, [&](const Point& q) { return std::abs(q - p) < radius + 0.001; }));
    }
  }
}

TEST_CASE("Heidenhain: the ISO form gives the path that plain language does") {
  const Program iso = read(
      "%A G71 *\nN10 G30 G17 X+0 Y+0 Z-20 *\nN20 G31 G90 X+100 Y+100 Z+0 *\nN30 G99 T1 L+0 R+5 *\n"
      "N40 T1 G17 S1000 *\nN50 G00 G40 G90 X-20 Y+0 Z-5 M03 *\nN60 G01 G41 X+0 F200 *\nN70 Y+50 *\n"
      "N80 G25 R8 *\nN90 G91 X+40 *\nN100 G90 I+40 J+30 *\nN110 G02 X+60 Y+30 *\nN120 G01 Y+0 *\n"
      "N130 G00 G40 Y-20 M02 *\nN99999 %A G71 *\n");
  const Program plain = read(
      "BEGIN PGM A MM\nTOOL DEF 1 L+0 R+5\nTOOL CALL 1 Z S1000\nL X-20 Y+0 Z-5 R0 FMAX M3\nL X+0 RL F200\n"
      "L Y+50\nRND R8\nL IX+40\nCC X+40 Y+30\nC X+60 Y+30 DR-\nL Y+0\nL Y-20 R0 FMAX M2\nEND PGM A MM\n");
  REQUIRE(cuts(iso).size() == cuts(plain).size());
  for (std::size_t i = 0; i < cuts(iso).size(); ++i) check_near(cuts(iso)[i].to.tip, cuts(plain)[i].to.tip);
  CHECK(kept(iso));
  REQUIRE(iso.stock);
  check_near(iso.stock->min, {0, 0, -20});
  CHECK_THROWS_WITH(read("%A G71 *\nN10 G75 P01 2 *\n"), Catch::Matchers::StartsWith("p.nc:2: "));
}

TEST_CASE("APT: text after the end, and a tap without a feed") {
  const std::string start = "UNITS/MM\nCUTTER/8\nLOADTL/1\nSPINDL/500,RPM,CLW\nRAPID\nGOTO/0,0,10\n";
  const std::string cut = "FEDRAT/600,MMPM\nGOTO/5,0,10\n";
  check_end(read(start + cut + "FINI\nSTRAY TEXT\n"), {5, 0, 10});
  check_end(read(start + cut + "END\nGOTO/9,0,10\nFINI\n"), {9, 0, 10});
  const Program tap = read(start + "CYCLE/TAP,12,2\nGOTO/0,0,0\nCYCLE/OFF\nFINI\n");
  CHECK(per_minute(cuts(tap).front()) == Approx(500 * 1.25));
  CHECK(count_notes(tap, "pitch of 1.25 mm") == 1);
  CHECK_THROWS_WITH(read(start + "CYCLE/TAP,12,2\nGOTO/0,0,0\n", with_radius(3.175)),
                    Catch::Matchers::Matches(".*no feed.*"));
}

}  // namespace
}  // namespace fw
