#include "plugin/pipeline/fingerprints.hpp"

#include "plugin/pipeline/record_tools.hpp"
#include "toolpath/record/placing.hpp"

namespace fw {
namespace {

class Bytes {
 public:
  template <class... Values>
  explicit Bytes(const Values&... values) {
    add(values...);
  }

  template <class... Values>
  void add(const Values&... values) {
    (add_one(values), ...);
  }

  std::string text;

 private:
  /// Padding can only make equal values seem to differ.
  template <class Value>
  void add_one(const Value& value) {
    static_assert(std::is_trivially_copyable_v<Value>);
    text.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  template <class Value>
  void add_one(const std::vector<Value>& values) {
    add(values.size());
    for (const Value& value : values) add(value);
  }

  void add_one(const std::string& words) {
    add(words.size());
    text += words;
  }

  void add_one(const Mesh& mesh) { add(mesh.vertices, mesh.triangles, mesh.faces); }
  void add_one(const Modes& modes) { add(modes.x, modes.y, modes.estimated); }
  void add_one(const Holder& holder) { add(holder.shift_compliance, holder.tilt_compliance, holder.outline); }
  void add_one(const Cutter& cutter) { add(cutter.pieces(), cutter.height(), cutter.side_start()); }

  void add_one(const Shape& shape) {
    add(shape.index());
    std::visit([this](const auto& solid) { this->add(solid); }, shape);
  }

  // These two name every member, so that a new one does not compile until it has been added here.

  void add_one(const Tool& tool) {
    const auto& [name, kind, cutter, flutes, constant_lead, left_hand, centre_cutting, rake, wear, stickout,
                 shank, section_ratio, stress_concentration, substrate, holder, modes, shape, diameter,
                 high_speed_steel, inserts, form_cutter, thread_mill, through_coolant, chisel_edge,
                 thread_pitch, top_speed, top_chip, life, calibration, flutes_assumed, substrate_assumed] =
        tool;
    add(name, kind, cutter, flutes, constant_lead, left_hand, centre_cutting, rake, wear, stickout, shank,
        section_ratio, stress_concentration, substrate, holder, modes, shape, diameter, high_speed_steel,
        inserts, form_cutter, thread_mill, through_coolant, chisel_edge, thread_pitch, top_speed, top_chip,
        life, calibration, flutes_assumed, substrate_assumed);
  }

  void add_one(const Material& material) {
    const auto& [name, constant, law, edge_per_helix, uncertainty, rubbing, group, youngs_modulus, poisson,
                 density, yield_strength] = material;
    add(name, constant, static_cast<bool>(law), edge_per_helix, uncertainty, rubbing, group, youngs_modulus,
        poisson, density, yield_strength);
  }
};

/// The track is divided where a speed changes, and a station stands where a feed steps, whatever their
/// values.
void add_path(Bytes& bytes, const Toolpath& path) {
  bytes.add(path.moves.size(), path.vias);
  const Move *last = nullptr, *last_with_length = nullptr;
  for (const Move& move : path.moves) {
    bytes.add(move.from, move.to, move.centre, move.normal, move.sweep, move.length, move.first_via,
              move.via_count);
    bytes.add(move.tool, move.kind, move.role, move.setup, move.duration > 0, move.spindle > 0,
              move.spindle < 0);
    for (const Move* earlier : {last, last_with_length}) {
      if (earlier != nullptr) bytes.add(earlier->spindle == move.spindle, feed_steps(*earlier, move));
    }
    last = &move;
    if (move.length > 0) last_with_length = &move;
  }
}

}  // namespace

std::string record_fingerprint(const Work& work, bool finds_air) {
  Bytes bytes(finds_air, work.schedule.air_clearance, work.part_tolerance, work.stock, work.part.has_value());
  if (work.part) bytes.add(*work.part);
  add_path(bytes, work.program.path);
  for (const auto& [number, body] : record_tools(work))
    bytes.add(number, body.cutter, body.solid.height, body.shank, body.holder, body.tap_core,
              body.cuts_threads);
  return std::move(bytes.text);
}

std::optional<std::string> loads_fingerprint(const WorkTool& tool, const Modes& workpiece) {
  if (tool.material.law) return std::nullopt;
  return Bytes(tool.tool, tool.material, workpiece).text;
}

std::string finishing_fingerprint(const Work& work) {
  Bytes bytes(work.tools.size());
  for (const auto& [number, tool] : work.tools) bytes.add(number, tool.tool.kind);
  for (const auto& [name, named, tool, first_move, end_move] : work.program.operations)
    bytes.add(name, named, tool, first_move, end_move);
  return std::move(bytes.text);
}

std::string oversize_fingerprint(const Work& work) {
  Bytes bytes;
  for (const auto& [number, tool] : work.tools) bytes.add(number, tool.tool.calibration.oversize);
  return std::move(bytes.text);
}

std::string groundwork_fingerprint(const Work& work) {
  Bytes bytes(work.held_at, work.placements, work.fixtures.size());
  for (const Fixture& fixture : work.fixtures)
    bytes.add(fixture.shape, fixture.may_be_cut, fixture.holds.has_value(), fixture.holds.value_or(false),
              fixture.setups);
  for (const auto& [number, tool] : work.tools) bytes.add(number, tool.tool.kind);
  return std::move(bytes.text);
}

std::optional<std::string> yielding_fingerprint(const Work& work) {
  Bytes bytes(work.elastic, groundwork_fingerprint(work));
  // What counts as thin depends on the force of a usual chip, and on how far the tool itself bends.
  for (const auto& [number, tool] : work.tools) {
    if (tool.material.law) return std::nullopt;
    bytes.add(tool.tool, tool.material);
  }
  return std::move(bytes.text);
}

}  // namespace fw
