#include "adapters/job/work_tools.hpp"

#include <fmt/core.h>

#include "adapters/job/settings.hpp"
#include "adapters/job/tool_node.hpp"
#include "adapters/job/unfinished_job.hpp"
#include "adapters/materials/material_file.hpp"
#include "adapters/text/strings.hpp"
#include "geometry/clip.hpp"

namespace fw {
namespace {

/// How far from the tip a tool of this radius last touches the box; 0 where it misses.
double depth_in(const Box& box, const Pose& pose, double radius) {
  const Extent heights = heights_near(box, pose, radius);
  return heights.empty() ? 0 : std::max(0.0, heights.last);
}

/// The deepest that a tool feeds into the stock's bounds.
double deepest_cut(const Toolpath& path, int tool, double radius, const Box& stock) {
  const double step = radius + std::min({stock.size().x, stock.size().y, stock.size().z}) / 2;
  double depth = 0;
  for (const Move& move : path.moves) {
    if (move.tool != tool || move.kind == MoveKind::kRapid || move.role == MoveRole::kClear) continue;
    const int steps = static_cast<int>(std::clamp(std::ceil(move.length / step), 1.0, 256.0));
    depth = std::max({depth, depth_in(stock, move.from, radius), depth_in(stock, move.to, radius)});
    for (int i = 1; i < steps; ++i) {
      depth = std::max(depth, depth_in(stock, path.pose(move, static_cast<double>(i) / steps), radius));
    }
  }
  return std::min(depth, 1500.0);
}

std::optional<Material> read_job_material(const Node& node, Work& work) {
  if (node) return read_material(node, work.notes, work.inputs);
  const std::optional<std::string> name = recognise_material(work.program.material);
  if (!name) return std::nullopt;
  const Location where{work.program.sources.front().name};
  work.notes.push_back({Note::Kind::kAssumption, where,
                        fmt::format("the material is taken to be {}, as the program says '{}'", *name,
                                    work.program.material)});
  return read_material(*name, where, work.notes, work.inputs);
}

class ToolReader {
 public:
  ToolReader(const Node& job, const Toolbox& toolbox, const std::optional<Material>& material, Work& work)
      : job_(job),
        toolbox_(toolbox),
        work_(work),
        stock_(bounds(work.stock)),
        material_(material ? material : read_job_material(job["material"], work)),
        one_material_(material.has_value()),
        limits_(read_limits(job["limits"])),
        safety_factor_(read_safety_factor(job["limits"], 1)) {}

  /// `first_feed` is null for a tool that only makes rapids.
  void add_used(int number, const Move* first_feed) {
    Toolbox::Known known = toolbox_.find(number, work_.program, work_.notes);
    if (first_feed != nullptr && (!known.node || !known.entry.doubt.empty()) && !known.entry.has_size())
      throw UnfinishedJob(UnfinishedJob::Lack::kToolSize, unknown_tool(number, known.entry, *first_feed));
    if (first_feed == nullptr && !known.entry.has_size()) return;
    try {
      add(number, known);
    } catch (const InputError&) {
      if (first_feed != nullptr || known.node) throw;  // A library's probe need not be a cutter.
    }
  }

  /// So that a mistake in a tool shows before the program that needs it.
  void check_unused(int number) const {
    Notes notes;
    std::vector<std::string> inputs;
    const Toolbox::Known known = toolbox_.find(number, work_.program, notes);
    if (known.entry.has_size()) finish_tool(known.entry, known.node, label(number), 0, notes, inputs);
    read_limits(known.node["limits"], limits_);
  }

  void note_shared_defaults() const {
    if (!from_comments_.empty()) {
      work_.notes.push_back(
          {Note::Kind::kAssumption, job_["tools"].where(),
           fmt::format("sizes are read from the program's comments ({})",
                       from_comments_.size() > 2 && from_comments_.size() == work_.tools.size()
                           ? "all tools"
                           : join(from_comments_, ", "))});
    }
    for (const auto& [text, numbers] : usual_) {
      work_.notes.push_back(
          {Note::Kind::kDetail, job_["tools"].where(),
           fmt::format("Tool{} {}: assumed {}", numbers.size() > 1 ? "s" : "", join(numbers, ", "), text)});
    }
    if (job_["limits"]["failure_probability"]) return;
    work_.notes.push_back(
        {Note::Kind::kDetail, job_["limits"].where(),
         fmt::format("a tool's failure probability is limited to {:g}, unless it has a limit of its own",
                     limits_[Limit::kFailureProbability])});
  }

 private:
  static std::string label(int number) { return fmt::format("tool {}", number); }

  InputError unknown_tool(int number, const ToolEntry& entry, const Move& move) const {
    if (!entry.doubt.empty()) {
      return InputError(entry.comment.empty() ? work_.program.where(move) : entry.where,
                        fmt::format("the size of tool {} is not clear: {}", number, entry.doubt),
                        "give its diameter under 'tools' in the job");
    }
    if (number == 0 && entry.name.empty()) {
      return InputError(work_.program.where(move), "this move cuts with tool 0, as no tool has been loaded",
                        "describe one under 'tools' in the job or with --tools, and where there are several "
                        "name it as 'start_tool'");
    }
    // A library's name for a numbered tool is only a remark, which other tools may share.
    const bool by_name = !entry.name.empty() && !entry.number;
    const std::string key = by_name ? "\"" + entry.name + "\"" : std::to_string(number);
    return InputError(
        work_.program.where(move),
        fmt::format("nothing gives the size of tool {}{}", number, by_name ? ", " + key : ""),
        fmt::format(
            "add it under 'tools' in the job, like {}: {{shape: flat, diameter: 10, flutes: 3}}, or name a "
            "library with --tools",
            key));
  }

  void add(int number, const Toolbox::Known& known) {
    const auto& [entry, node] = known;
    const bool has_lengths = entry.flute_length && entry.stickout;
    const double depth =
        has_lengths ? 0 : deepest_cut(work_.program.path, number, diameter_of(entry).value_or(0) / 2, stock_);
    FinishedTool finished = finish_tool(entry, node, label(number), depth, work_.notes, work_.inputs);
    note_defaults(number, entry, finished, node["diameter"] || node["apt"]);
    const Limits limits = with_safety_factor(
        limits_of(node), read_safety_factor(node["limits"], safety_factor_), finished.tool.substrate);
    work_.tools[number] = {std::move(finished.tool),      material_of(node),         limits,
                           finished.flute_length_assumed, finished.stickout_assumed, !entry.comment.empty()};
    check_wear(node["wear"], work_.tools[number].material, work_.notes);
  }

  /// A tool's own limit overrides the job's, but is never looser than one that a flag sets.
  Limits limits_of(const Node& tool) const {
    Limits limits = read_limits(tool["limits"], limits_);
    for (std::size_t i = 0; i < kLimitNames.size(); ++i) {
      if (job_["limits"][kLimitNames[i]].is_flag())
        limits.values[i] = std::min(limits.values[i], limits_.values[i]);
    }
    return limits;
  }

  Material material_of(const Node& tool) const {
    if (tool["material"] && !one_material_) return read_material(tool["material"], work_.notes, work_.inputs);
    if (material_) return *material_;
    const std::string& stated = work_.program.material;
    const InputError error(job_["material"].where(),
                           stated.empty()
                               ? "no material is given"
                               : fmt::format("the program's material '{}' is not built in", stated),
                           "name one that 'feedwright materials' lists as 'material', or with --material");
    throw UnfinishedJob(UnfinishedJob::Lack::kMaterial, error, stated);
  }

  void note_defaults(int number, const ToolEntry& entry, const FinishedTool& finished, bool sized_by_job) {
    Phrase text;
    if (!entry.comment.empty()) {
      text = Phrase("read as {} {} from '{}'", entry.shape.empty() ? "flat" : entry.shape,
                    Quantity{2 * finished.tool.cutter.radius(), Dimension::kSize}, entry.comment);
      if (!sized_by_job) from_comments_.push_back("T" + std::to_string(number));
    }
    if (!finished.assumed.empty()) text += Phrase("{}assumed {}", text.empty() ? "" : "; ", finished.assumed);
    if (!text.empty())
      work_.notes.push_back(note_of(Note::Kind::kDetail, entry.where, {"Tool {}: {}", number, text}));
    for (const std::string& usual : finished.usual) usual_[usual].push_back(std::to_string(number));
  }

  const Node& job_;
  const Toolbox& toolbox_;
  Work& work_;
  Box stock_;
  std::optional<Material> material_;
  bool one_material_;
  Limits limits_;
  double safety_factor_;
  std::vector<std::string> from_comments_;
  std::map<std::string, std::vector<std::string>> usual_;  ///< The tools that share each default.
};

/// By tool; null for one that only makes rapids.
std::map<int, const Move*> first_feeds_of(const Toolpath& path) {
  std::map<int, const Move*> first_feeds;
  for (const Move& move : path.moves) {
    const Move*& first = first_feeds[move.tool];
    if (first == nullptr && move.kind != MoveKind::kRapid) first = &move;
  }
  return first_feeds;
}

}  // namespace

void read_work_tools(const Node& job, const Toolbox& toolbox, const std::optional<Material>& material,
                     Work& work) {
  ToolReader reader(job, toolbox, material, work);
  const std::map<int, const Move*> first_feeds = first_feeds_of(work.program.path);
  for (const auto& [number, move] : first_feeds) reader.add_used(number, move);
  for (const int number : toolbox.described()) {
    if (!first_feeds.contains(number)) reader.check_unused(number);
  }
  reader.note_shared_defaults();
}

void sketch_work_tools(const Node& job, const Toolbox& toolbox, Work& work) {
  const std::optional<Material> any = Material();
  ToolReader reader(job, toolbox, any, work);
  for (const auto& [number, move] : first_feeds_of(work.program.path)) {
    try {
      reader.add_used(number, move);
    } catch (const InputError&) {
      continue;  // read_work_tools says what is wrong with it.
    }
  }
}

}  // namespace fw
