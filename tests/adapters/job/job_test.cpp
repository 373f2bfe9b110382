#include "adapters/job/job.hpp"

#include "adapters/job/unfinished_job.hpp"
#include "adapters/text/quantity.hpp"
#include "adapters/text/units.hpp"
#include "adapters/yaml/node.hpp"
#include "tests/adapters/job/support.hpp"

namespace fw::test {
namespace {

Node yaml(const std::string& text) { return Node::parse({"job.yaml", text}); }

std::string job_error(const std::string& text) {
  return error_of([&] { load_text(text); });
}

}  // namespace

TEST_CASE("quantities take any unit of their kind") {
  CHECK(parse_quantity("0.25 in", "mm") == Approx(6.35));
  CHECK(parse_quantity("1-1/4\"", "mm") == Approx(31.75));
  CHECK(parse_quantity("20 UM", "mm") == Approx(0.02));
  CHECK(parse_quantity("90 lbf", "N") == Approx(400.34));
  CHECK(parse_quantity("100 ipm", "mm/min") == Approx(2540.0 / 60));
  CHECK(parse_quantity("10 ft-lb", "N·m") == Approx(13558.18));
  CHECK(parse_quantity("1 hp", "kW") == Approx(745700));
  CHECK(parse_quantity("25", "µm/(N·m²)") == Approx(25e-9));
  CHECK(parse_quantity("0.5 g", "mm/s²") == Approx(4903.325));
  CHECK(parse_quantity("600 1/min", "rpm") == Approx(10 * kTau));
  CHECK(parse_quantity("2%", "") == Approx(0.02));
  for (const char* bad :
       {"", "nan", "inf", "1e999", "--1", "3 N", "3 furlongs", "0,5", "1 2", "1/0", "1 ((mm"}) {
    CHECK_THROWS_AS(parse_quantity(bad, "mm"), std::invalid_argument);
  }
}

TEST_CASE("a job that is only unfinished says what it lacks, and a wrong one does not") {
  using Lack = UnfinishedJob::Lack;
  const auto lack_of = [](const std::string& job,
                          const std::string& program = kProgram) -> std::optional<Lack> {
    try {
      load_text(job, program);
    } catch (const UnfinishedJob& error) {
      return error.lack;
    } catch (const InputError&) {
      return std::nullopt;
    }
    FAIL("the job is whole");
    return std::nullopt;
  };
  CHECK(lack_of(kBox + kTool) == Lack::kMaterial);
  CHECK(lack_of(kMaterial + kTool) == Lack::kStock);
  CHECK(lack_of(kMaterial + kBox) == Lack::kToolSize);
  CHECK(lack_of(kMaterial + kBox, "G21 S8000 M3\nG0 X-20 Y40 Z-3\nG1 X120 F900\n") == Lack::kToolSize);
  CHECK(lack_of(kMaterial + kBox + "tools: {1: {flutes: 3}}") == Lack::kToolSize);
  CHECK(!lack_of(kMaterial + kBox + "tools: {1: {diameter: 10, shape: bull}}"));
  CHECK(!lack_of(kBox + kTool + "material: no material is given"));
}

TEST_CASE("YAML that could mislead or hang is refused with its line") {
  const auto refusal = [](const std::string& text) { return error_of([&] { yaml(text); }); };
  CHECK(has(refusal("a: 1\nb: 2\nA: 3\n"), "job.yaml:3: 'A' is given twice"));
  CHECK(has(refusal("a: 1\n---\nb: 2\n"), "second YAML document"));
  CHECK(has(refusal("a: &x [*x]\n"), "job.yaml:1: this alias"));
  CHECK(has(refusal("a: " + std::string(100, '[') + std::string(100, ']')), "nested"));
  CHECK(has(refusal(","), "not valid YAML"));
  CHECK(has(refusal("a: \"C:\\parts\\x.nc\"\n"), "single quotes"));
  std::string bomb = "a0: &a0 [1, 1]\n";
  for (int i = 1; i < 25; ++i) {
    const std::string last = "*a" + std::to_string(i - 1), name = "a" + std::to_string(i);
    bomb.append(name).append(": &").append(name).append(" [").append(last).append(", ").append(last).append(
        "]\n");
  }
  CHECK(has(refusal(bomb), "aliases"));
}

TEST_CASE("nodes merge, and ignore letter case and line ends") {
  const Node root = yaml("base: &b {Force: 1, chip: 2}\rtool:\r  <<: *b\r  chip: 3\r");
  CHECK(root["TOOL"]["force"].number() == 1);
  CHECK(root["tool"]["chip"].number() == 3);
  CHECK(root["tool"]["chip"].where().line == 4);
  CHECK_FALSE(root["other"]["deeper"]);
}

TEST_CASE("a job's mistakes name their line and their remedy") {
  const std::string job = kMaterial + kBox + kTool;
  CHECK(has(job_error(job + "limits: {froce: 1}"),
            "job:4: unknown key 'froce' in 'limits'; did you mean 'force'?"));
  CHECK(has(job_error(job + "limits: {force: -1}"), "job:4: 'force' cannot be -1"));
  CHECK(has(job_error(job + "limits: {force: .nan}"), "not a number"));
  CHECK(has(job_error(job + "limits: {force: }"), "has no value"));
  CHECK(has(job_error(job + "limits: {chip: 0,1}"), "not a comma"));
  CHECK(has(job_error(job + "version: 2\nnovelty: 1"), "version 2"));
  CHECK(has(job_error(kMaterial + kTool), "no stock"));
  CHECK(has(job_error(kBox + kTool), "no material"));
  CHECK(has(job_error(kMaterial + kBox), "program.nc:5: nothing gives the size of tool 1"));
  CHECK(has(job_error(kMaterial + kTool + "stock: {box: {min: [0, 0, 0], max: [20000, 1, 1]}}"),
            "check its unit"));
  CHECK(has(job_error(kMaterial + kTool + "stock: {box: {min: [0, 0, 0], max: [9, 9, -1]}}"), "in Z"));
}

TEST_CASE("machine, limits and schedule arrive in internal units") {
  const Work work = load_text(kMaterial + kBox + R"(
tools: {1: {diameter: 10, limits: {force: 300}}}
machine: {max_feed: 6000, max_power: 5, spindle_curve: [{rpm: 1500, torque: 20}]}
limits: {force: 600, torque: 30, safety_factor: 2}
schedule: {air_feed: 3000, split: no})");
  CHECK(work.machine.max_feed == Approx(100));
  CHECK(work.machine.max_power == Approx(5e6));
  CHECK(work.machine.spindle_curve.at(0).power == Approx(20e3 * 25 * kTau));
  CHECK(work.schedule.air_feed == Approx(50));
  CHECK_FALSE(work.schedule.split);
  const Limits& limits = work.tools.at(1).limits;
  CHECK(limits[Limit::kForce] == Approx(150));
  CHECK(limits[Limit::kTorque] == Approx(15e3));
  // Twice the load that gives this risk gives the default risk of 1%.
  CHECK(1 - std::pow(1 - limits[Limit::kFailureProbability], std::pow(2, 5.5)) == Approx(0.01));
}

TEST_CASE("a flag overrides the job, and a tool's looser limit too") {
  JobRequest request = request_for(kMaterial + kBox + "tools: {1: {diameter: 10, limits: {force: 900}}}");
  request.settings = {{"limits.force", "100 lbf", "--max-force"}};
  CHECK(load_work(request).tools.at(1).limits[Limit::kForce] == Approx(444.822));
  request.settings = {{"limits.force", "much", "--max-force"}};
  CHECK(has(error_of([&] { load_work(request); }), "--max-force: force: 'much' is not a number"));
}

TEST_CASE("stock is placed") {
  const auto stock = [](const std::string& text) {
    return load_text(kMaterial + kTool + "stock: " + text).stock;
  };
  const Shape turned =
      stock("{box: {min: [0, 0, 0], max: [10, 20, 30]}, rotate: [90, 0, 90], translate: [1, 0, 0]}");
  CHECK(std::get<Box>(turned).min == Vec3{1, 0, 0});
  CHECK(std::get<Box>(turned).max == Vec3{31, 10, 20});
  CHECK(volume(stock("{box: {min: [0, 0, 0], max: [10, 20, 30]}, rotate: [0, 0, 30]}")) == Approx(6000));
  CHECK(bounds(stock("{cylinder: {diameter: 1 in, length: 30}}")).min == Vec3{-12.7, -12.7, -30});
  CHECK(bounds(stock("{cylinder: {diameter: 8, length: 30, base: [5, 0, 0], axis: -x}}")).min ==
        Vec3{-25, -4, -4});
}

TEST_CASE("kinematics come from a preset with changes") {
  const Work work = load_text(kMaterial + kBox + kTool + R"(
machine:
  kinematics: {preset: head-b-table-c, pivot: [1, 2, 3], pivot_length: 250, axes: {C: {direction: -z, max: 90}}})");
  const Kinematics& axes = work.machine.kinematics;
  REQUIRE(axes.size() == 2);
  CHECK(axes[0].pivot == Vec3{0, 0, 250});
  CHECK(axes[1].pivot == Vec3{1, 2, 3});
  CHECK(axes[1].direction == Vec3{0, 0, -1});
  CHECK(axes[1].max == Approx(kPi / 2));
}

TEST_CASE("set-ups run in order, and can be read again from new texts") {
  const Scratch scratch;
  scratch.write("top.nc", kProgram);
  scratch.write("bottom.nc", "G21 G90\nG0 X0 Y0 Z5\nG1 Z#501 F100\nG55 G1 X1 Y0 Z0\nM30\n");
  const std::string job = scratch.write("job.yaml", kMaterial + kBox + kTool + R"(
variables: {501: -2}
program:
  - top.nc
  - {file: bottom.nc, rotate: [180, 0, 0], translate: [0, 80, -30], work_offsets: {g55: [10, 0, 0]}})");
  const Work work = load_work({job});
  const std::vector<Move>& moves = work.program.path.moves;
  CHECK(work.name == "top");
  CHECK(work.inputs.size() == 3);
  CHECK(moves[moves.size() - 2].to.tip == Vec3{0, 80, -28});
  CHECK(moves.back().to.tip == Vec3{11, 80, -30});
  CHECK(moves.back().to.axis == Vec3{0, 0, -1});
  const Program again = work.reread({kProgram, "G21 G90\nG0 X0 Y0 Z5\nG1 Z#501 F50\nM30\n"});
  CHECK(again.path.moves.back().to.tip == Vec3{0, 80, -28});
  CHECK(again.path.moves.back().feed == Approx(50 * unit::kMmPerMinute));
}

TEST_CASE("a router's program takes its tool, speed and unit from the job") {
  const std::string program = "G0 X0.5 Y0.5 Z0.1\nG1 Z-0.1 F20\nX3.5 Y2.5\n";
  const std::string job = kMaterial + kBox + "tools: {4: {diameter: 6}}\nrpm: 12000\n";
  CHECK(noted(load_text(job, program).notes, "inches are assumed"));
  const Move last = load_text(job + "units: inch", program).program.path.moves.back();
  CHECK(last.tool == 4);
  CHECK(last.spindle == Approx(12000 * unit::kRpm));
  CHECK(last.to.tip.x == Approx(88.9));
}

TEST_CASE("the job that init writes runs once stock and material are filled in") {
  const Scratch scratch;
  const std::string program = scratch.write("it's #1.nc", "(T1 D=6 CR=1 - bullnose end mill)\n" + kProgram);
  const std::string job = scratch.write("job.yaml", starter_job({program}, scratch.path("job.yaml")));
  CHECK(has(error_of([&] { load_work({job}); }), "no stock is given"));
  const Work work = load_work({.path = job, .settings = {{"stock", kBox.substr(7)}, {"material", "6061"}}});
  CHECK(work.tools.at(1).tool.cutter.radius() == Approx(3));
  CHECK(work.tools.at(1).tool.cutter.radius_at(0) == Approx(2));
}

TEST_CASE("a material that a comment states is used, with a note") {
  const Work work = load_text(kBox + kTool, "(Material Size)\n(MATERIAL - ALUMINUM 6061)\n" + kProgram);
  CHECK(work.tools.at(1).material.name == "al6061-t6");
  CHECK(noted(work.notes, "as the program says 'ALUMINUM 6061'"));
}

TEST_CASE("init says what a program with rotary axes still needs") {
  const std::string text =
      starter_job(request_for("", "(T2 D=6 CR=3)\nG21\nG0 X0 Y0 Z9 A0\nG1 A30 F90\n"), "job.yaml");
  CHECK(has(text, "#     kinematics:"));
  CHECK(yaml(text)["tools"]["2"]["diameter"].number() == 6);
}

}  // namespace fw::test
