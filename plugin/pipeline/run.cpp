#include "plugin/pipeline/run.hpp"

#include <filesystem>
#include <set>

#include "adapters/models/mesh_files.hpp"
#include "adapters/output/csv.hpp"
#include "adapters/output/files.hpp"
#include "adapters/output/json.hpp"
#include "adapters/report/report.hpp"
#include "adapters/results/correction.hpp"
#include "adapters/rewrite/annotate.hpp"
#include "adapters/rewrite/mark.hpp"
#include "geometry/parallel.hpp"
#include "plugin/pipeline/acceptance.hpp"
#include "plugin/pipeline/correct.hpp"
#include "plugin/pipeline/earlier.hpp"
#include "plugin/pipeline/kept_record.hpp"

namespace fw {
namespace {

namespace fs = std::filesystem;
using Durability = StagedFile::Durability;
using Surface = SimulateOptions::Surface;

/// Outputs that are made side by side, and put in place together.
class Batch {
 public:
  Batch(std::vector<std::string> inputs, const Destination& destination, const std::string& name)
      : files_(joined(std::move(inputs), destination.inputs)), folder_(folder_of(destination, name)) {}

  std::string in_folder(const std::string& name) const { return folder_ / name; }
  StagedFile& stage(const std::string& path, Durability durability = Durability::kCached) {
    return files_.add(path, durability);
  }
  void add_task(std::function<void()> task) { tasks_.push_back(std::move(task)); }
  void add(const std::string& path, std::function<std::string()> make,
           Durability durability = Durability::kCached) {
    add_task([&file = stage(path, durability), make = std::move(make)] { file.write(make()); });
  }

  /// Has the tables of an earlier run removed where this one does not replace them.
  void outdate_tables() {
    if (std::error_code ignored; !fs::exists(in_folder("summary.json"), ignored)) return;
    for (const char* name : {"report.html", "moves.csv", "faces.csv"}) files_.outdate(in_folder(name));
  }

  std::vector<std::string> write() {
    parallel_for(tasks_.size(), [&](std::size_t i) { tasks_[i](); });
    return files_.commit();
  }

 private:
  static std::vector<std::string> joined(std::vector<std::string> a, const std::vector<std::string>& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  static fs::path folder_of(const Destination& destination, const std::string& name) {
    return destination.folder && !destination.folder->empty() ? *destination.folder : usual_folder(name);
  }

  OutputFiles files_;
  fs::path folder_;
  std::vector<std::function<void()>> tasks_;
};

bool has_text(const Work& work) { return static_cast<bool>(work.reread); }

bool wants_report(const Destination& to) { return to.folder && to.report && report_available(); }

Surface surface_for(const Destination& to) {
  if (!to.stl.empty() || !to.ply.empty()) return Surface::kFine;
  return wants_report(to) ? Surface::kPreview : Surface::kNone;
}

/// NAME.`kind`.EXT for each source, numbered where two have one name.
std::vector<std::string> program_paths(const Batch& batch, const Program& program, const std::string& kind) {
  std::vector<std::string> paths;
  std::set<std::string> taken;
  for (const Source& source : program.sources) {
    const fs::path file = source.name;
    const std::string ending = "." + kind + file.extension().string();
    std::string name = file.stem().string() + ending;
    for (int n = 2; !taken.insert(name).second; ++n)
      name = file.stem().string() + "-" + std::to_string(n) + ending;
    paths.push_back(batch.in_folder(name));
  }
  return paths;
}

/// The paths to write a program's sources to, from the first on. `file` replaces the first where it is given.
std::vector<std::string> chosen_paths(std::vector<std::string> usual, const Destination& to,
                                      const std::string& file) {
  if (!to.folder) usual.resize(file.empty() ? 0 : 1);
  if (!file.empty()) usual.front() = file;
  return usual;
}

std::string annotated_bytes(const Results& results, std::uint32_t file, std::string text) {
  const Program& program = results.work.program;
  return program.sources[file].encode(marked(std::move(text), program, file, results.analysis));
}

std::string optimized_bytes(const Results& results, std::uint32_t file) {
  const Program& program = results.last_program();
  return results.work.program.sources[file].encode(
      marked(program.sources.at(file).text, program, file, results.last_analysis()));
}

bool is_withheld(const Results& results) {
  return results.optimized && results.optimized->correction && results.optimized->correction->new_hazard;
}

void add_programs(Batch& batch, const Results& results, const Destination& to) {
  const Program& program = results.work.program;
  std::vector<StagedFile*> annotated;
  for (const std::string& path :
       chosen_paths(program_paths(batch, program, "annotated"), to, results.optimized ? "" : to.file)) {
    annotated.push_back(&batch.stage(path));
  }
  if (!annotated.empty()) {
    batch.add_task([&, annotated] {
      std::vector<std::string> texts = annotate(program, results.analysis, results.work.units);
      for (std::uint32_t i = 0; i < annotated.size(); ++i)
        annotated[i]->write(annotated_bytes(results, i, std::move(texts[i])));
    });
  }
  if (!results.optimized || is_withheld(results)) return;
  const std::vector<std::string> paths = chosen_paths(
      program_paths(batch, program, results.optimized->correction ? "corrected" : "optimized"), to, to.file);
  for (std::uint32_t i = 0; i < paths.size(); ++i)
    batch.add(
        paths[i], [&, i] { return optimized_bytes(results, i); }, Durability::kOnDisk);
}

void add_tables(Batch& batch, const Results& results, const Destination& to) {
  const Optimization* optimized = results.optimized ? &*results.optimized : nullptr;
  if (wants_report(to)) {
    batch.add(batch.in_folder("report.html"),
              [&, optimized] { return program_report(results.work, results.analysis, optimized); });
  }
  batch.add(batch.in_folder("summary.json"), [&] { return summary_json(results); });
  batch.add_task([&, optimized, &file = batch.stage(batch.in_folder("moves.csv"))] {
    write_moves_csv(MoveTable(results.work.program, &results.analysis, optimized),
                    [&](std::string_view text) { file.write(text); });
  });
  if (results.work.part) {
    batch.add(batch.in_folder("faces.csv"),
              [&] { return table_csv(face_table(results.last_analysis().faces)); });
  }
}

void add_cut_stock(Batch& batch, const Results& results, const Destination& to) {
  const std::optional<FinalSurface>& surface = results.last_analysis().surface;
  if (!surface) return;
  if (!to.stl.empty()) batch.add(to.stl, [&cut = *surface] { return stl_bytes(cut.mesh); });
  if (!to.ply.empty()) batch.add(to.ply, [&cut = *surface] { return ply_bytes(cut.mesh, cut.error); });
}

bool has_changed(const Results& results, std::size_t file) {
  return results.optimized &&
         results.optimized->program.sources.at(file).text != results.work.program.sources[file].text;
}

/// The new program is proven only with every file replaced, so none may be left behind.
void require_one_file(const Results& results) {
  const std::vector<Source>& sources = results.work.program.sources;
  for (std::size_t i = 1; i < sources.size(); ++i) {
    if (!has_changed(results, i)) continue;
    throw InputError({sources[i].name},
                     "this file needs changes too, but only one program can be handed back",
                     "write them all to a folder, with --out and without -o");
  }
}

void note_other_files(Results& results, bool one_file) {
  const std::vector<Source>& sources = results.work.program.sources;
  for (std::size_t i = 1; i < sources.size(); ++i) {
    if (!one_file && !has_changed(results, i)) continue;
    results.work.notes.push_back(
        {Note::Kind::kWarning,
         {sources[i].name},
         one_file ? "only the first program is handed back; this file is still needed as it is"
                  : "this file has changed too; if it is called by name, give its new version the old name "
                    "on the machine"});
  }
}

void note_unused_acceptances(Results& results) {
  const std::array<Findings, 2> runs{{{results.work.program, results.analysis.findings},
                                      {results.last_program(), results.last_analysis().findings}}};
  for (Note& note : unused_acceptances(results.work, runs)) results.work.notes.push_back(std::move(note));
}

Results compute(const RunRequest& request) {
  Results results{load_work(request.job)};
  if (request.optimize || request.correct) refuse_corrected(results.work.program);
  // About the share of the time that cutting the stock takes.
  constexpr double kCuttingShare = 0.5;
  const EngagementRecord* kept =
      request.kept == nullptr || request.correct
          ? nullptr
          : &request.kept->of(results.work, request.optimize, stage(request.progress, 0, kCuttingShare));
  const SimulateOptions options{.surface = surface_for(request.destination),
                                .progress = stage(request.progress, kept == nullptr ? 0 : kCuttingShare, 1),
                                .close_ups = wants_report(request.destination),
                                .reuse = kept == nullptr ? nullptr : &request.kept->reuse()};
  if (request.optimize || request.correct) {
    Optimized optimized = request.correct   ? correct(results.work, options)
                          : kept == nullptr ? optimize(results.work, options)
                                            : optimize(results.work, *kept, options);
    results.work.notes.insert(results.work.notes.end(), optimized.notes.begin(), optimized.notes.end());
    results.analysis = std::move(optimized.before);
    results.optimized = std::move(optimized.after);
  } else {
    results.analysis =
        kept == nullptr
            ? simulate(results.work, options)
            : Simulation(results.work, *kept, {}, options.reuse).analyze(results.work.program, options);
  }
  results.strict = request.strict;
  note_unused_acceptances(results);
  const bool one_file = request.one_file || !request.destination.file.empty();
  if (one_file) require_one_file(results);
  note_other_files(results, one_file);
  return results;
}

void write_results(Run& done, const Destination& to) {
  const Results& results = done.results;
  Batch batch(results.work.inputs, to, results.work.name);
  if (to.folder) add_tables(batch, results, to);
  add_cut_stock(batch, results, to);
  if (has_text(results.work)) add_programs(batch, results, to);
  if (to.folder) batch.outdate_tables();
  done.written = batch.write();
  if (!to.folder) return;
  std::vector<std::string> current = done.written;
  current.insert(current.end(), results.work.inputs.begin(), results.work.inputs.end());
  done.earlier = earlier_programs(batch.in_folder(""), current);
}

}  // namespace

Run run(const RunRequest& request) {
  Run done;
  try {
    with_threads(request.threads, [&] {
      done.results = compute(request);
      write_results(done, request.destination);
    });
  } catch (const InputError& error) {
    throw_if_stale(error, request);
    throw;
  }
  return done;
}

std::string written_program(const Results& results) {
  const Program& program = results.work.program;
  if (!has_text(results.work) || is_withheld(results)) return "";
  require_one_file(results);
  return results.optimized
             ? optimized_bytes(results, 0)
             : annotated_bytes(results, 0, annotate(program, results.analysis, results.work.units).front());
}

std::vector<std::string> write_study(const Study& study, const std::string& name, const Destination& to) {
  Batch batch(study.inputs, to, name);
  if (wants_report(to)) batch.add(batch.in_folder("report.html"), [&] { return study_report(study); });
  if (to.folder) {
    batch.outdate_tables();
    batch.add(batch.in_folder("summary.json"), [&] { return summary_json(study); });
    for (const Table& table : study.tables)
      batch.add(batch.in_folder(table.name + ".csv"), [&] { return table_csv(table); });
  }
  if (!study.yaml.empty() && (to.folder || !to.file.empty())) {
    batch.add(to.file.empty() ? batch.in_folder(study.yaml_name) : to.file, [&] { return study.yaml; });
  }
  return batch.write();
}

}  // namespace fw
