#include "plugin/pipeline/kept_record.hpp"

#include "adapters/output/csv.hpp"
#include "adapters/output/json.hpp"
#include "plugin/pipeline/run.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace fw::test {

TEST_CASE("a kept record is cut again only where it could differ, and gives a fresh run's results") {
  const Scratch scratch;
  const std::string job = scratch.write("job.yaml", R"(program: slot.nc
material: al6061-t6
stock: {box: {min: [0, 0, -30], max: [30, 20, 0]}}
tools: {1: {shape: flat, diameter: 10, flutes: 3, flute_length: 8, stickout: 30, neck: {diameter: 9, reach: 10}}}
)");
  const auto write_program = [&](const std::string& speed, const std::string& cut) {
    scratch.write("slot.nc",
                  "G21 G90 T1 M6\n" + speed + " M3\nG0 X-10 Y10 Z5\nG0 Z-9\nG1 " + cut + "\nG0 Z5\nM30\n");
  };
  KeptRecord kept;
  const auto cuts_after = [&](const std::vector<Setting>& settings) {
    RunRequest request{.job = {.path = job, .settings = settings}};
    const std::string fresh = summary_json(run(request).results);
    request.kept = &kept;
    CHECK(summary_json(run(request).results) == fresh);
    return kept.cuts();
  };

  write_program("S8000", "X40 F1200");
  CHECK(cuts_after({}) == 1);
  CHECK(cuts_after({{"material", "steel-1045"}, {"limits.force", "300"}}) == 1);
  CHECK(cuts_after({{"tools.1.stickout", "20"}}) == 1);
  write_program("S4000", "X40 F600");
  CHECK(cuts_after({}) == 1);
  CHECK(cuts_after({{"tools.1.diameter", "9.5"}}) == 2);
  write_program("S4000", "X40 Z-15 F600");
  CHECK(cuts_after({}) == 3);
  // The holder now reaches the stock.
  CHECK(cuts_after({{"tools.1.stickout", "12"}}) == 4);
}

TEST_CASE("what is kept of the loads, the surface and a thin wall never changes a result") {
  const Scratch scratch;
  const std::string job = scratch.write("job.yaml", R"(program: wall.nc
material: al6061-t6
stock: {box: {min: [0, 0, -12], max: [16, 3, 0]}}
tools: {1: {shape: flat, diameter: 8, flutes: 3, flute_length: 12, stickout: 30}}
limits: {surface_error: 0.05}
)");
  const auto write_program = [&](const std::string& second_feed) {
    scratch.write("wall.nc", "G21 G90 T1 M6\nS8000 M3\nG0 X-6 Y5.5 Z5\nG0 Z-8\nG1 X8 F1000\nX9\nX10 " +
                                 second_feed + "\nX22\nG0 Z5\nM30\n");
  };
  KeptRecord kept;
  std::vector<Setting> settings;
  const auto cuts_after = [&](const Setting& change) {
    INFO(change.key);
    settings.push_back(change);
    RunRequest request{.job = {.path = job, .settings = settings}, .optimize = true};
    const std::string fresh = summary_json(run(request).results);
    request.kept = &kept;
    CHECK(summary_json(run(request).results) == fresh);
    return kept.cuts();
  };

  write_program("F1010");
  CHECK(cuts_after({"limits.force", "400"}) == 1);
  for (const Setting& change :
       std::vector<Setting>{{"limits.deflection", "0.03"},
                            {"workpiece.youngs_modulus", "30"},
                            {"tools.1.stickout", "35"},
                            {"workpiece.held_at", "[{box: {min: [0, 0, -12], max: [4, 3, -9]}}]"},
                            {"workpiece.rigid", "true"},
                            {"tools.1.stickout", "45"},
                            {"tools.1.helix", "45"},
                            {"tools.1.runout", "0.01"},
                            {"material", "steel-1045"}}) {
    CHECK(cuts_after(change) == 1);
  }
  // A larger step in the feed gets a station.
  write_program("F2000");
  CHECK(cuts_after({"limits.chip", "0.1"}) == 2);
}

TEST_CASE("a station's loads are recalled only while nothing that they depend on has changed") {
  const Scratch scratch;
  const std::string job = scratch.write("job.yaml", R"(program: walls.nc
material: al6061-t6
stock: {box: {min: [0, 0, -8], max: [30, 30, 0]}}
workpiece: {rigid: true}
tools:
  1: {shape: flat, diameter: 10, flutes: 3, flute_length: 12, stickout: 50}
  2: {shape: flat, diameter: 10, flutes: 3, flute_length: 12, stickout: 40}
limits: {surface_error: 0.04}
)");
  // The first tool cuts two walls. The second skims one, and only reaches the other where it cuts oversize.
  const auto write_program = [&](const std::string& name, const std::string& skim) {
    const std::string cut = "T1 M6\nS8000 M3\nG0 X38 Y-3 Z5\nZ-6\nG1 X-8 F900\nG0 Y33\nG1 X38\nG0 Z5\n";
    const std::string skims = " M3\nG0 X38 Y-2.99\nZ-6\nG1 X-8\nG0 Y33.15\nG1 X38\nG0 Z5\nM30\n";
    scratch.write("walls.nc", "G21 G90\n(" + name + ")\n" + cut + "(SKIM)\nT2 M6\n" + skim + skims);
  };
  const auto text_of = [](const Results& results) {
    std::string text = summary_json(results);
    write_moves_csv(MoveTable(results.work.program, &results.analysis, &results.optimized.value()),
                    [&](std::string_view rows) { text += rows; });
    return text;
  };
  KeptRecord kept;
  std::vector<Setting> settings;
  std::string last;
  const auto check_after = [&](const std::vector<Setting>& changes) {
    settings.insert(settings.end(), changes.begin(), changes.end());
    INFO(settings.size() << " settings");
    RunRequest request{.job = {.path = job, .settings = settings}, .optimize = true};
    const std::string fresh = text_of(run(request).results);
    CHECK(fresh != std::exchange(last, fresh));
    request.kept = &kept;
    for (int again = 0; again < 2; ++again) CHECK(text_of(run(request).results) == fresh);
  };

  write_program("ROUGH", "S7000 F900");
  check_after({});
  check_after({{"limits.surface_error", "0.004"}});
  check_after({{"tools.2.stickout", "70"}});
  check_after({{"limits.surface_error", "0.2"}, {"limits.force", "500"}});
  write_program("ROUGH", "S4000 F900");
  check_after({});
  write_program("FINISH", "S4000 F900");
  check_after({});
  check_after({{"tools.1.stickout", "40"}});
  check_after({{"material", "steel-1045"}});
  check_after({{"material", "al6061-t6"}, {"limits.surface_error", "0.02"}, {"tools.1.stickout", "50"}});
  check_after({{"calibration", "{2: {diameter: 10.28}}"}});
  CHECK(kept.cuts() == 1);
}

}  // namespace fw::test
