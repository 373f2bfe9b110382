#include "adapters/job/workpiece.hpp"

#include <fmt/core.h>

#include "adapters/job/solids.hpp"
#include "adapters/job/stock_copies.hpp"
#include "adapters/job/stock_scale.hpp"
#include "adapters/job/unfinished_job.hpp"
#include "adapters/yaml/placement.hpp"
#include "geometry/mesh_repair.hpp"

namespace fw {
namespace {

constexpr std::string_view kBoxExample = "'stock: {box: {min: [0, 0, -30], max: [100, 80, 0]}}'";

/// The margin is one length, one for each axis, or those below and above as `min` and `max`.
Box read_box_around(const Node& node, const std::optional<Mesh>& part) {
  if (!part) node.fail("'around_part' needs the part", "add 'part' with its STEP or STL file");
  constexpr Range kMargin{0, 1000};
  const auto margin = [&](const Node& value) {
    return value.is_list() ? value.vector("mm", kMargin) : value.quantity("mm", kMargin) * Vec3{1, 1, 1};
  };
  if (node.is_map()) node.allow({"min", "max"});
  const Box box = bounds(*part);
  return {box.min - margin(node.is_map() ? node["min"] : node),
          box.max + margin(node.is_map() ? node["max"] : node)};
}

Shape read_stock(const Node& node, const std::optional<Mesh>& part, Notes& notes) {
  if (node.is_scalar()) return read_model_node(node, "stock", notes);
  node.allow({"file", "box", "cylinder", "around_part", "translate", "rotate", "units", "repeat"});
  const std::array kinds{node["file"], node["box"], node["cylinder"], node["around_part"]};
  if (std::ranges::count_if(kinds, [](const Node& kind) { return static_cast<bool>(kind); }) != 1) {
    node.fail("the stock needs just one of 'file', 'box', 'cylinder' and 'around_part'",
              fmt::format("write it like {}", kBoxExample));
  }
  if (!node["around_part"]) return read_solid(node, "stock", notes);
  if (node["units"]) node["units"].fail("'units' is for an STL file", "remove it");
  return placed(read_box_around(node["around_part"], part), read_placement(node));
}

Box stock_of_program(const Node& node, Work& work) {
  if (!work.program.stock) {
    throw UnfinishedJob(
        UnfinishedJob::Lack::kStock,
        {node.where(), "no stock is given",
         fmt::format("name a STEP or STL file as 'stock' or with --stock, or write {}", kBoxExample)});
  }
  work.notes.push_back(extent_note(Note::Kind::kAssumption, {work.program.sources.front().name},
                                   "the stock is the one that the program states: ", *work.program.stock));
  return *work.program.stock;
}

void check_part_fits(const Node& node, const Box& part, const Box& stock, Work& work) {
  const Box inside = part.clipped(stock.grown(work.part_tolerance));
  if (inside.min == part.min && inside.max == part.max) return;
  const auto extents = [&](UnitSystem units) {
    return fmt::format("the part is {}, and the stock is {}", extent_text(part, units),
                       extent_text(stock, units));
  };
  if (inside.empty())
    node.fail("the part lies outside the stock: " + extents(units_of(node)),
              "place it with 'translate' and 'rotate'");
  const std::string cause = "the part stands out of the stock: ";
  work.notes.push_back({Note::Kind::kWarning, node.where(), cause + extents(UnitSystem::kMetric), "",
                        cause + extents(UnitSystem::kInch)});
}

}  // namespace

void read_workpiece(const Node& job, Work& work) {
  const Node part = job["part"], stock = job["stock"];
  if (part.is_map()) {
    part.allow({"file", "translate", "rotate", "units", "tolerance"});
    work.part_tolerance =
        part["tolerance"].optional("mm", Range::positive(100)).value_or(work.part_tolerance);
  }
  if (part) work.part = read_model_node(part, "part", work.notes);
  if (work.part && work.part->faces.empty()) {
    number_faces(*work.part);
    work.notes.push_back(
        {Note::Kind::kAssumption, part.where(),
         "the STL's facets are taken as the part's true shape, so coarse ones show as gouges in "
         "its holes; keep 'tolerance' above that of the export"});
  }
  work.part_tolerance_stated = part.is_map() && part["tolerance"];
  if (part && !work.part_tolerance_stated) {
    work.notes.push_back(note_of(
        Note::Kind::kAssumption, part.where(),
        {"the part's tolerance is taken to be ±{}", Quantity{work.part_tolerance, Dimension::kSize}}));
  }
  work.stock = stock ? read_stock(stock, work.part, work.notes) : stock_of_program(stock, work);
  check_size(bounds(work.stock), stock, "stock");
  if (work.part) check_part_fits(part, bounds(*work.part), bounds(work.stock), work);
  repeat_stock(job, work);
  check_stock_scale(stock, work);
}

}  // namespace fw
