// What the app asks of the core: one call, with JSON each way. host/messages.ts declares the same shapes.
// Files are read and written in the module's own memory, by the same steps as on the command line.
#include <filesystem>
#include <nlohmann/json.hpp>
#include <span>

#include "adapters/job/unfinished_job.hpp"
#include "adapters/materials/material_file.hpp"
#include "adapters/output/files.hpp"
#include "adapters/report/report.hpp"
#include "adapters/rewrite/speeds.hpp"
#include "adapters/text/units.hpp"
#include "adapters/tools/shapes.hpp"
#include "plugin/app/core/javascript.hpp"
#include "plugin/pipeline/kept_record.hpp"
#include "plugin/pipeline/run.hpp"
#include "toolpath/kinematics.hpp"

// clang-format off
EM_JS(void, host_progress, (double done), { Module.progress(done); });
// clang-format on

namespace fw::app {
namespace {

using Json = nlohmann::json;

Json problem(const std::string& text, const Location& where = {}) {
  return {{"problem", {{"text", text}, {"file", where.file}, {"line", where.line}}}};
}

Json problem(const InputError& error) {
  Json reply = problem(error.what(), error.where());
  if (const auto* unfinished = dynamic_cast<const UnfinishedJob*>(&error)) {
    constexpr std::array kLacks{"material", "stock", "tool_size"};  // By UnfinishedJob::Lack.
    reply["problem"]["lack"] = kLacks.at(static_cast<std::size_t>(unfinished->lack));
    reply["problem"]["stated"] = unfinished->stated;
  }
  return reply;
}

Json catalogue() {
  Json materials = Json::array();
  for (const MaterialListing& material : list_materials()) {
    materials.push_back({{"name", material.name},
                         {"description", material.description},
                         {"aliases", material.aliases},
                         {"uncertainty", material.uncertainty}});
  }
  return {{"materials", materials},
          {"shapes", std::vector(shape_names().begin(), shape_names().end())},
          {"kinematics", kinematics_preset_names()}};
}

JobRequest job_of(const Json& request) {
  JobRequest job{.path = request.at("path")};
  const Json settings = request.value("settings", Json::object());
  for (const auto& setting : settings.items()) job.settings.push_back({setting.key(), setting.value()});
  return job;
}

/// A job that is not whole yet still shows as much as can be read. Most often only its material is missing.
Json describe(const JobRequest& job) {
  Json reply;
  try {
    return {{"text", setup_report(load_work(job))}};
  } catch (const InputError& error) {
    reply = problem(error);
  }
  try {
    JobRequest any_material = job;
    any_material.settings.push_back({"material", list_materials().front().name});
    Work work = load_work(any_material);
    work.notes.clear();
    reply["text"] = setup_report(work);
  } catch (const InputError&) {
    try {
      reply["text"] = setup_report(sketch_work(job));
    } catch (const InputError& error) {
      return problem(error);
    }
  }
  return reply;
}

/// A glance gives all the figures and the verdict, but writes no file and draws no surface.
Json simulate_job(const Json& request) {
  RunRequest asked{.job = job_of(request), .optimize = request.at("step") == "optimize"};
  asked.correct = request.at("step") == "correct";
  static KeptRecord kept;
  asked.kept = &kept;
  const bool glance = request.value("glance", false);
  if (!glance) asked.destination.folder = request.at("folder");
  asked.progress = [](double done) {
    host_progress(done);
    return true;
  };
  const Run done = run(asked);
  const Results& results = done.results;
  Json reply{{"passes", results.last_analysis().passes()}, {"written", done.written}};
  if (glance)
    reply["text"] =
        program_data(results.work, results.analysis, results.optimized ? &*results.optimized : nullptr);
  return reply;
}

/// The first program's text with one tool at another speed, and at the same feed per tooth.
Json change_speed(const Json& request) {
  const Work work = load_work(job_of(request));
  const int tool = request.at("tool");
  const auto refuse = [&] {
    return problem("the speed of T" + std::to_string(tool) +
                   " cannot be changed here, as it is computed, set in a subprogram or tied to a thread; "
                   "change it in CAM");
  };
  Program program = work.program;
  for (const SpeedRun& run : find_speed_runs(work.program.path)) {
    const auto moves = std::span(work.program.path.moves).subspan(run.first, run.last - run.first + 1);
    const auto feeds = [](const Move& move) { return move.kind != MoveKind::kRapid; };
    if (moves.front().tool != tool || std::ranges::none_of(moves, feeds)) continue;
    std::optional<Program> changed =
        with_speed(program, run, request.at("rpm").get<double>() * unit::kRpm, work.reread);
    if (!changed) return refuse();
    program = std::move(*changed);
  }
  if (!std::ranges::equal(std::span(program.sources).subspan(1), std::span(work.program.sources).subspan(1),
                          {}, &Source::text, &Source::text))
    return refuse();
  const Source& source = work.program.sources.front();
  OutputFiles files({});
  files.add(request.at("folder").get<std::string>() / std::filesystem::path(source.name).filename())
      .write(source.encode(program.sources.front().text));
  return {{"written", files.commit()}};
}

Json answer(const Json& request) {
  const std::string step = request.at("step");
  try {
    if (step == "catalogue") return catalogue();
    if (step == "start") return {{"text", starter_job(job_of(request), "job.yaml")}};
    if (step == "speed") return change_speed(request);
    return step == "describe" ? describe(job_of(request)) : simulate_job(request);
  } catch (const InputError& error) {
    return problem(error);
  } catch (const std::bad_alloc&) {
    return problem("out of memory; divide the program, or use the native command");
  } catch (const std::exception& error) {
    return problem(std::string("internal error: ") + error.what() + "; please report it with the job");
  }
}

}  // namespace
}  // namespace fw::app

/// The answer lasts until the next call.
extern "C" __attribute__((visibility("default"))) const char* feedwright_app(const char* request) {
  using fw::app::Json;
  static std::string reply;
  reply = fw::app::answer(Json::parse(request)).dump(-1, ' ', false, Json::error_handler_t::replace);
  return reply.c_str();
}
