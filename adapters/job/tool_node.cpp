#include "adapters/job/tool_node.hpp"

#include <fmt/core.h>

#include "adapters/job/tool_practice.hpp"
#include "adapters/job/unfinished_job.hpp"
#include "adapters/modes/modes_file.hpp"
#include "adapters/text/strings.hpp"
#include "adapters/text/units.hpp"
#include "adapters/text/wording.hpp"

namespace fw {
namespace {

constexpr Range kSize = Range::positive(2000), kSizeOrZero{0, 2000}, kHelix{-80, 80};

/// Hardened M2: Young's modulus from Nazimek, density and yield strength from suppliers' data sheets.
constexpr Substrate kHighSpeedSteel{.youngs_modulus = 207e3, .density = 8.14e-9, .yield_strength = 3250};
/// The body that holds inserts: 4340 steel, normalised (Callister, appendix B).
constexpr Substrate kSteelBody{.youngs_modulus = 207e3, .density = 7.85e-9, .yield_strength = 862};
/// Takata and Tsai's machining centre, as Nazimek gives it (4.3.1), in µm/N and µm/(N·m²).
constexpr double kUsualShift = 0.044, kUsualTilt = 25;
constexpr double kTiltUnit = 1e-9;   ///< One µm/(N·m²).
constexpr double kSerrations = 2.1;  ///< Nemes's stress concentration.

/// A tool's `holder` or `weibull`: its keys, or the file in which `feedwright calibrate` wrote them.
Node calibrated(const Node& tool, std::string_view key) {
  Node value = tool[key];
  if (!value.is_scalar() || !to_lower(value.text()).ends_with(".yaml")) return value;
  const Node file = value.open();
  return file[key] ? file[key] : file;
}

AptCutter read_apt_cutter(const Node& node) {
  const std::vector<Node> v = node.items(7);
  return {v[0].quantity("mm", kSizeOrZero), v[1].quantity("mm", {0, 1e4}),
          v[2].quantity("mm", {-1e4, 1e4}), v[3].quantity("mm", {-1e4, 1e4}),
          v[4].quantity("deg", {0, 89.5}),  v[5].quantity("deg", {-89.5, 89.5}),
          v[6].quantity("mm", kSizeOrZero)};
}

/// Its diameter is one number, or the lower and the upper. Its length is left to the caller.
Cone read_diameters(const Node& node) {
  const Node diameter = node["diameter"];
  const std::vector<Node> ends = diameter.is_list() ? diameter.items(2) : std::vector{diameter};
  return {0, ends.front().quantity("mm", kSize), ends.back().quantity("mm", kSize)};
}

std::vector<Cone> read_outline(const Node& node) {
  std::vector<Cone> outline;
  for (const Node& step : node.items()) {
    step.allow({"length", "diameter"});
    outline.push_back(read_diameters(step));
    outline.back().length = step["length"].quantity("mm", kSize);
  }
  return outline;
}

std::vector<ToolEntry::NeckStep> read_neck(const Node& node, double flute_length) {
  std::vector<ToolEntry::NeckStep> neck;
  double top = flute_length;
  for (const Node& item : node.items()) {
    item.allow({"length", "reach", "diameter"});
    if (!item["length"] == !item["reach"]) {
      item.fail("a neck needs one of 'length' and 'reach'", "give its own length, or its reach from the tip");
    }
    ToolEntry::NeckStep step{read_diameters(item), item["reach"].optional("mm", {top, kSize.max, true})};
    step.cone.length = item["length"].optional("mm", kSize).value_or(0);
    top = step.reach.value_or(top + step.cone.length);
    neck.push_back(step);
  }
  return neck;
}

void read_shape(const Node& node, ToolEntry& entry) {
  if (node["shape"]) entry.shape = shape_names()[node["shape"].choice(shape_names())];
  entry.diameter = node["diameter"].optional("mm", {0.01, 1000});
  entry.corner_radius = node["corner_radius"].optional("mm", {0, 1e4});
  entry.tip_diameter = node["tip_diameter"].optional("mm", kSizeOrZero);
  entry.taper = node["taper"].optional("deg", {-89, 89});
  entry.point_angle = node["point_angle"].optional("deg", {1, 180});
  if (!node["apt"]) return;
  entry.apt = read_apt_cutter(node["apt"]);
  for (const std::string_view key : {"diameter", "corner_radius", "tip_diameter", "taper", "point_angle"}) {
    if (node[key]) node[key].fail(fmt::format("'apt' already sets '{}'", key), "remove one of them");
  }
}

/// From `flutes`, or from a list that has a value for each.
std::optional<int> read_flute_count(const Node& node) {
  std::optional<int> count;
  if (node["flutes"]) count = node["flutes"].integer(1, 200);
  for (const std::string_view key : {"pitch", "helix", "runout"}) {
    if (!node[key].is_list()) continue;
    const auto size = static_cast<int>(node[key].items().size());
    if (size == 0 || size != count.value_or(size)) {
      node[key].fail(fmt::format("'{}' has {} values for {} flutes", key, size, count.value_or(2)),
                     "give one for each flute");
    }
    count = size;
  }
  return count;
}

void read_pitch(const Node& node, std::vector<Flute>& flutes) {
  const std::vector<Node> pitches = node.items();
  double sum = 0;
  for (std::size_t i = 0; i < flutes.size(); ++i) {
    flutes[i].lag = sum;
    sum += pitches[i % pitches.size()].quantity("deg", {1, 360});
  }
  if (std::abs(sum - kTau) > 0.5 * kDegree) {
    node.fail(fmt::format("the pitches add up to {:g}°", sum / kDegree),
              "give one for each flute, adding up to 360°");
  }
  for (Flute& flute : flutes) flute.lag *= kTau / sum;
}

/// One number is an indicator's reading over the flutes, with the tool off centre toward the first.
void read_runout(const Node& node, double radius, std::vector<Flute>& flutes) {
  const double most = std::min(0.2 * radius, 0.5);
  if (node.is_list()) {
    const std::vector<Node> items = node.items();
    for (std::size_t i = 0; i < flutes.size(); ++i) flutes[i].runout = items[i].quantity("mm", {-most, most});
    return;
  }
  const double reading = node.quantity("mm", {0, most});
  double spread = 0;
  for (const Flute& flute : flutes) spread = std::max(spread, 1 - std::cos(flute.lag));
  for (Flute& flute : flutes) flute.runout = reading / (spread > 0 ? spread : 2) * std::cos(flute.lag);
}

void read_flutes(const Node& node, FinishedTool& result) {
  Tool& tool = result.tool;
  if (node["pitch"]) read_pitch(node["pitch"], tool.flutes);
  if (node["helix"].is_list()) {
    const std::vector<Node> angles = node["helix"].items();
    for (std::size_t i = 0; i < angles.size(); ++i) tool.flutes[i].helix = angles[i].quantity("deg", kHelix);
  }
  if (node["runout"]) read_runout(node["runout"], tool.cutter.radius(), tool.flutes);
  if (node["lead"]) tool.constant_lead = node["lead"].choice({"variable", "constant"}) == 1;
  if (node["centre_cutting"]) tool.centre_cutting = node["centre_cutting"].boolean();
  tool.rake = node["rake"].optional("deg", {-45, 45}).value_or(6 * kDegree);
  tool.wear = node["wear"].optional("", Range::positive(20)).value_or(1);
}

std::string unstated_flute_keys(const Node& node, const ToolEntry& entry, const Tool& tool) {
  std::vector<std::string> phrases;
  if (!entry.left_hand) phrases.emplace_back("right hand");
  if (!node["pitch"]) phrases.emplace_back("even pitch");
  if (!node["runout"]) phrases.emplace_back("no runout");
  if (!node["wear"]) phrases.emplace_back("no wear");
  if (!node["rake"]) phrases.emplace_back("6° rake");
  if (!node["centre_cutting"])
    phrases.emplace_back(tool.centre_cutting ? "centre cutting" : "not centre cutting");
  if (!node["core_diameter"] && !node["flute_depth"])
    phrases.emplace_back("flutes that bend like 0.8 of the diameter");
  return join(phrases, ", ");
}

void read_section(const Node& node, double diameter, Tool& tool) {
  const Node core = node["core_diameter"], depth = node["flute_depth"];
  if (core && depth) depth.fail("'core_diameter' already sets the flute depth", "remove one of them");
  if (core || depth) {
    const double size = core ? core.quantity("mm", {0.1 * diameter, diameter})
                             : diameter - 2 * depth.quantity("mm", {0, 0.45 * diameter});
    tool.section_ratio = section_ratio_from_core(size / diameter, tool.flutes.size());
  }
  const bool serrated = node["serrated"] && node["serrated"].boolean();
  tool.stress_concentration =
      node["stress_concentration"].optional("", {1, 20}).value_or(serrated ? kSerrations : 1);
}

void read_substrate(const Node& node, const ToolEntry& entry, FinishedTool& result) {
  Substrate& substrate = result.tool.substrate;
  if (node["substrate"].is_word("inserts")) result.tool.inserts = true;
  // A library's "carbide" speaks of the inserts. In a job it has always made the whole of a face mill
  // carbide.
  const bool steel_body =
      result.tool.inserts && !(result.tool.shape == "face" && node["substrate"].is_word("carbide"));
  if (steel_body) substrate = kSteelBody;
  if (result.tool.high_speed_steel) substrate = kHighSpeedSteel;
  const Node modulus = node["youngs_modulus"], weibull = calibrated(node, "weibull"),
             yield = node["yield_strength"];
  if (weibull && yield)
    yield.fail("a tool is judged by 'weibull' or by 'yield_strength'", "remove one of them");
  if (modulus) substrate.youngs_modulus = modulus.quantity("GPa", {10, 1500});
  if (yield) substrate.yield_strength = yield.quantity("MPa", {50, 1e4});
  if (weibull) {
    weibull.allow({"modulus", "strength"});
    substrate.weibull_modulus = weibull["modulus"].number({1, 100});
    substrate.weibull_strength = weibull["strength"].quantity("MPa", {50, 1e6});
    substrate.yield_strength = 0;
  }
  std::vector<std::string> phrases;
  if (!modulus) phrases.push_back(fmt::format("E = {:g} GPa", substrate.youngs_modulus / unit::kGigapascal));
  if (!weibull && !yield) {
    phrases.push_back(substrate.yield_strength > 0
                          ? fmt::format("yield strength {:g} MPa", substrate.yield_strength)
                          : fmt::format("Weibull modulus {:g} and strength {:g} MPa",
                                        substrate.weibull_modulus, substrate.weibull_strength));
  }
  if (phrases.empty()) return;
  const std::string_view name = result.tool.high_speed_steel ? "high-speed steel"
                                : steel_body                 ? "carbide inserts on a steel body"
                                                             : "carbide";
  result.usual.push_back(entry.high_speed_steel
                             ? fmt::format("{}, as usual for {}", join(phrases, ", "), name)
                             : fmt::format("{}, with {}", name, join(phrases, ", ")));
}

void read_holder(const Node& node, FinishedTool& result) {
  Holder& holder = result.tool.holder;
  const Node shift = node["shift_compliance"], tilt = node["tilt_compliance"];
  holder.shift_compliance = shift.optional("µm/N", {0, 100}).value_or(kUsualShift * unit::kMicrometre);
  holder.tilt_compliance = tilt.optional("µm/(N·m²)", {0, 1e5}).value_or(kUsualTilt * kTiltUnit);
  std::vector<std::string> phrases;
  if (!shift) phrases.push_back(fmt::format("shifts {:g} µm/N", kUsualShift));
  if (!tilt) phrases.push_back(fmt::format("tilts {:g} µm/(N·m²)", kUsualTilt));
  if (!phrases.empty()) {
    result.usual.push_back(
        fmt::format("a holder that {}, as on one machining centre (Nazimek)", join(phrases, " and ")));
  }
}

bool flutes_cross(const Tool& tool) {
  const double top = tool.cutter.length();
  for (std::size_t i = 0; i < tool.flutes.size(); ++i) {
    const std::size_t next = (i + 1) % tool.flutes.size();
    if (tool.lag(next, top) + (next == 0 ? kTau : 0) <= tool.lag(i, top)) return true;
  }
  return false;
}

ShapedTool shape_or_refuse(const ToolEntry& entry, const std::string& label, double depth) {
  try {
    return shape_tool(entry, depth);
  } catch (const std::invalid_argument& error) {
    const std::string message = label + ": " + error.what();
    if (!entry.has_size()) throw UnfinishedJob(UnfinishedJob::Lack::kToolSize, {entry.where, message});
    throw InputError(entry.where, message);
  }
}

}  // namespace

ToolEntry read_tool_entry(const Node& node) {
  node.allow({"name",
              "shape",
              "apt",
              "diameter",
              "corner_radius",
              "tip_diameter",
              "taper",
              "point_angle",
              "flutes",
              "helix",
              "lead",
              "pitch",
              "runout",
              "hand",
              "rake",
              "wear",
              "centre_cutting",
              "compensation",
              "flute_length",
              "stickout",
              "shank_diameter",
              "neck",
              "core_diameter",
              "flute_depth",
              "serrated",
              "stress_concentration",
              "substrate",
              "youngs_modulus",
              "weibull",
              "yield_strength",
              "holder",
              "thread_pitch",
              "point",
              "chisel_edge",
              "through_coolant",
              "max_cutting_speed",
              "max_chip_load",
              "life",
              "modes",
              "material",
              "limits"});
  calibrated(node, "holder").allow({"shift_compliance", "tilt_compliance", "outline"});
  ToolEntry entry;
  entry.where = node.where();
  if (node["name"]) entry.name = node["name"].text();
  read_shape(node, entry);
  entry.flutes = read_flute_count(node);
  if (node["helix"]) entry.helix = node["helix"].items().front().quantity("deg", kHelix);
  entry.flute_length = node["flute_length"].optional("mm", kSize);
  entry.thread_pitch = read_thread_pitch(node["thread_pitch"]);
  entry.stickout = node["stickout"].optional("mm", kSize);
  entry.shank_diameter = node["shank_diameter"].optional("mm", {0.01, 1000});
  if (node["hand"]) entry.left_hand = node["hand"].choice({"right", "left"}) == 1;
  if (node["substrate"])
    entry.high_speed_steel = node["substrate"].choice({"carbide", "hss", "inserts"}) == 1;
  entry.neck = read_neck(node["neck"], entry.flute_length.value_or(0));
  entry.holder = read_outline(calibrated(node, "holder")["outline"]);
  return entry;
}

FinishedTool finish_tool(const ToolEntry& entry, const Node& node, const std::string& label, double depth,
                         Notes& notes, std::vector<std::string>& inputs) {
  FinishedTool result{shape_or_refuse(entry, label, depth)};
  Tool& tool = result.tool;
  read_flutes(node, result);
  const double nominal = diameter_of(entry).value_or(0);
  read_section(node, nominal > 0 ? nominal : 2 * tool.cutter.radius(), tool);
  if (std::string rest = unstated_flute_keys(node, entry, tool); !rest.empty())
    result.usual.push_back(std::move(rest));
  read_substrate(node, entry, result);
  read_practice(node, tool, result.usual);
  read_holder(calibrated(node, "holder"), result);
  if (node["helix"].is_list() && flutes_cross(tool)) {
    notes.push_back(
        {Note::Kind::kWarning, node["helix"].where(),
         label + ": with these helix angles one flute runs into the next; check them and the flute length"});
  }
  if (node["modes"]) tool.modes = read_tool_modes(node["modes"], tool, notes, inputs);
  return result;
}

Tool read_tool(const Node& node, Notes& notes, double depth) {
  if (!node)
    node.fail("no tool is given",
              "add 'tool: {shape: flat, diameter: 10, flutes: 3}' with your tool's sizes");
  std::vector<std::string> inputs;  // The node remembers them too.
  FinishedTool result = finish_tool(read_tool_entry(node), node, "the tool", depth, notes, inputs);
  if (!result.assumed.empty()) result.usual.insert(result.usual.begin(), worded(result.assumed));
  for (const std::string& text : result.usual) {
    notes.push_back({Note::Kind::kAssumption, node.where(), "Tool: assumed " + text});
  }
  return std::move(result.tool);
}

}  // namespace fw
