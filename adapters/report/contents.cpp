#include "adapters/report/contents.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "adapters/output/finding_text.hpp"
#include "adapters/report/arrays.hpp"
#include "adapters/report/tool_shape.hpp"
#include "adapters/results/correction.hpp"
#include "adapters/text/wording.hpp"

namespace fw::report {
namespace {

/// It writes NaN and infinity as null, which is what the page expects.
using Json = nlohmann::json;

template <class Range, class Describe>
Json list(const Range& items, const Describe& describe) {
  Json result = Json::array();
  for (const auto& item : items) result.push_back(describe(item));
  return result;
}

std::string script_text(Json contents) {
  contents["version"] = FW_VERSION;
  const std::string json = contents.dump(-1, ' ', false, Json::error_handler_t::replace);
  std::string text;
  std::size_t from = 0;
  for (std::size_t at = 0; (at = json.find('<', from)) != std::string::npos; from = at + 1)
    text.append(json, from, at - from).append("\\u003c");
  return text.append(json, from);
}

Json triple(const Vec3& v) { return {v.x, v.y, v.z}; }

Json move_index(std::uint32_t move) { return move == Finding::kNoMove ? Json() : Json(move); }

Json describe_note(const Note& note) {
  constexpr std::array kKinds{"assumption", "warning", "detail", "unchecked"};
  return {{"kind", kKinds.at(static_cast<std::size_t>(note.kind))},
          {"key", note.key},
          {"file", note.where.file},
          {"line", note.where.line},
          {"text", note.text},
          {"inchText", worded(note, UnitSystem::kInch)}};
}

Json describe_finding(const Finding& finding) {
  return {{"severity", finding.severity_name()},
          {"kind", finding.kind},
          {"file", finding.where.file},
          {"line", finding.where.line},
          {"move", move_index(finding.move)},
          {"firstMove", move_index(finding.first_move)},
          {"lastMove", move_index(finding.last_move)},
          {"why", finding.why},
          {"upTo",
           {{"text", offered_bound(finding, UnitSystem::kMetric)},
            {"inchText", offered_bound(finding, UnitSystem::kInch)}}},
          {"text", worded(finding)},
          {"inchText", worded(finding, UnitSystem::kInch)}};
}

Json describe_operation(const Operation& operation) {
  return {{"name", operation.name},
          {"named", operation.named},
          {"tool", operation.tool},
          {"firstMove", operation.first_move},
          {"endMove", operation.end_move}};
}

Json describe_fixture(const Fixture& fixture) { return {{"name", fixture.name}, {"setups", fixture.setups}}; }

Json describe_peaks(const Peaks& peaks) {
  Json result;
  for (const PeakColumn& column : kPeakColumns) result[column.name] = peaks.*column.value / column.unit;
  return result;
}

Json describe_tool_result(const ToolResult& tool) {
  Json limits, worst;
  for (const PeakColumn& column : kPeakColumns) {
    const std::size_t limit = std::ranges::find(kLimitNames, column.name) - kLimitNames.begin();
    if (limit == kLimitNames.size()) continue;
    limits[column.name] = tool.limits.values[limit] / column.unit;
    worst[column.name] = move_index(tool.worst_move[limit]);
  }
  return {{"number", tool.number},
          {"time", tool.time},
          {"cuttingTime", tool.cutting_time},
          {"lifeUsed", tool.life_used},
          {"peaks", describe_peaks(tool.peaks)},
          {"limits", limits},
          {"worst", worst}};
}

/// Points of the flutes' outline, each as arc length, radius and height.
Json describe_profile(const Cutter& cutter) {
  Json points = Json::array();
  const auto add = [&](double s) { points.push_back({s, cutter.at(s).r, cutter.at(s).z}); };
  for (const ProfilePiece& piece : cutter.pieces()) {
    const int steps = 1 + static_cast<int>(std::abs(piece.turn) / (7 * kDegree));
    for (int i = 0; i < steps; ++i) add(piece.start + piece.length * i / steps);
  }
  add(cutter.length());
  return points;
}

Json describe_cone(const Cone& cone) { return {cone.length, cone.lower_diameter, cone.upper_diameter}; }

Json describe_tool(const std::pair<const int, WorkTool>& entry) {
  const Tool& tool = entry.second.tool;
  const ToolShape shape = shape_of(tool);
  return {{"number", entry.first},
          {"shape", shape.name},
          {"cornerRadius", shape.corner_radius},
          {"name", tool.name},
          {"material", entry.second.material.name},
          {"diameter", 2 * tool.cutter.radius()},
          {"nominalDiameter", tool.nominal_diameter()},
          {"flutes", tool.flutes.size()},
          {"fluteLength", tool.cutter.height()},
          {"stickout", tool.stickout},
          {"flutesAssumed", tool.flutes_assumed},
          {"fluteLengthAssumed", entry.second.flute_length_assumed},
          {"stickoutAssumed", entry.second.stickout_assumed},
          {"leftHand", tool.left_hand},
          {"sideStart", tool.cutter.side_start()},
          {"profile", describe_profile(tool.cutter)},
          {"shank", list(tool.shank, describe_cone)},
          {"holder", list(tool.holder.outline, describe_cone)}};
}

Json range(double low, double high) { return Json{low / unit::kMicrometre, high / unit::kMicrometre}; }

Json describe_face(const FaceResult& face) {
  return {{"face", face.face},
          {"centre", triple(face.centre)},
          {"path", range(face.path_min, face.path_max)},
          {"deflection", range(face.deflection_min, face.deflection_max)},
          {"total", range(face.total_min, face.total_max)},
          {"inTolerance", face.in_tolerance}};
}

Json describe_run(std::string_view name, const Work& work, const Program& program, const Analysis& analysis) {
  Json notes = list(work.notes, describe_note);
  for (const Note& note : analysis.notes) notes.push_back(describe_note(note));
  return {{"name", name},
          {"operations", list(program.operations, describe_operation)},
          {"moves", analysis.moves.size()},
          {"passes", analysis.passes()},
          {"time", analysis.time},
          {"removed", analysis.removed},
          {"stockVolume", analysis.stock_volume},
          {"peaks", describe_peaks(analysis.peaks)},
          {"tools", list(analysis.tools, describe_tool_result)},
          {"findings", list(analysis.findings, describe_finding)},
          {"notes", notes},
          {"faces", list(analysis.faces, describe_face)}};
}

Json describe_lines(const Correction::Lines& lines, const Json& more) {
  Json entry{{"operation", lines.operation},
             {"tool", lines.tool},
             {"file", lines.first.file},
             {"line", lines.first.line},
             {"lastLine", lines.last}};
  entry.update(more);
  return entry;
}

Json describe_pass(const Correction::Pass& pass) {
  return describe_lines(pass.lines, {{"before", range(pass.before.low, pass.before.high)},
                                     {"after", range(pass.after.low, pass.after.high)},
                                     {"largestShift", pass.largest_shift / unit::kMicrometre},
                                     {"wearOffset", pass.wear_offset},
                                     {"withOffset", range(pass.with_offset.low, pass.with_offset.high)}});
}

Json describe_left_alone(const Correction::LeftAlone& left) {
  const LeftForRow& row = row_of(left.why);
  return describe_lines(left.lines, {{"label", row.label},
                                     {"cause", row.cause},
                                     {"remedy", row.remedy},
                                     {"error", left.error / unit::kMicrometre}});
}

Json describe_correction(const Correction& correction) {
  return {{"passes", list(correction.passes, describe_pass)},
          {"leftAlone", list(correction.left_alone, describe_left_alone)},
          {"before", correction.before.largest() / unit::kMicrometre},
          {"after", correction.after.largest() / unit::kMicrometre},
          {"largestShift", correction.largest_shift / unit::kMicrometre},
          {"movedMoves", correction.moved_moves},
          {"slowedTime", correction.slowed_time},
          {"slowedError", correction.slowed_error / unit::kMicrometre},
          {"newHazard", correction.new_hazard ? Json(*correction.new_hazard) : Json()}};
}

Json describe_figure(const Figure& figure) {
  return {{"name", figure.name},
          {"label", figure.label},
          {"value", std::visit([](const auto& value) { return Json(value); }, figure.value)}};
}

Json describe_table(const Table& table) {
  const auto describe_column = [](const Column& c) { return Json{{"name", c.name}, {"label", c.label}}; };
  return {{"name", table.name}, {"columns", list(table.columns, describe_column)}};
}

Json describe_chart(const Chart& chart) {
  const auto describe_mark = [](const Chart::Mark& m) {
    return Json{{"label", m.label}, {"x", m.x}, {"y", m.y}};
  };
  return {{"title", chart.title}, {"table", chart.table},   {"x", chart.x},
          {"lines", chart.lines}, {"points", chart.points}, {"marks", list(chart.marks, describe_mark)},
          {"logY", chart.log_y}};
}

Json describe_work(const Work& work) {
  const Box stock = bounds(work.stock);
  return {{"title", work.name},
          {"inch", work.shown_units == UnitSystem::kInch},
          {"files", list(work.program.sources, [](const Source& source) { return source.name; })},
          {"stock", {{"min", triple(stock.min)}, {"max", triple(stock.max)}}},
          {"fixtures", list(work.fixtures, describe_fixture)},
          {"partTolerance", work.part_tolerance / unit::kMicrometre},
          {"tools", list(work.tools, describe_tool)}};
}

/// The title may name an input by a path that fills the page's one line for it.
std::string without_folders(const Study& study) {
  std::string title = study.title;
  for (const std::string& path : study.inputs) {
    if (const std::size_t at = title.find(path); at != std::string::npos)
      title.replace(at, path.size(), std::filesystem::path(path).filename().string());
  }
  return title;
}

}  // namespace

std::string program_contents(const Work& work, const Analysis& analysis, const Optimization* optimization) {
  Json runs = Json::array({describe_run("before", work, work.program, analysis)});
  Json causes = Json::array();
  if (optimization != nullptr) {
    runs.push_back(describe_run("after", work, optimization->program, optimization->analysis));
    causes = feed_causes(*optimization);
  }
  Json contents = describe_work(work);
  contents.update({{"kind", "program"},
                   {"limitNames", kLimitNames},
                   {"hazardNames", kHazardNames},
                   {"causes", causes},
                   {"runs", runs}});
  if (optimization != nullptr && optimization->correction)
    contents["correction"] = describe_correction(*optimization->correction);
  return script_text(std::move(contents));
}

std::string setup_contents(const Work& work) {
  Json contents = describe_work(work);
  contents.update({{"kind", "setup"},
                   {"operations", list(work.program.operations, describe_operation)},
                   {"notes", list(work.notes, describe_note)}});
  return script_text(std::move(contents));
}

std::string study_contents(const Study& study) {
  return script_text({{"kind", "study"},
                      {"title", without_folders(study)},
                      {"verdict", study.verdict},
                      {"passes", study.passes},
                      {"figures", list(study.figures, describe_figure)},
                      {"tables", list(study.tables, describe_table)},
                      {"charts", list(study.charts, describe_chart)},
                      {"notes", list(study.notes, describe_note)},
                      {"yaml", study.yaml},
                      {"yamlName", study.yaml_name}});
}

}  // namespace fw::report
