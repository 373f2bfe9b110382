#include "geometry/span.hpp"

#include "geometry/clip.hpp"

namespace fw {
namespace {

/// Where along `chord` a point at `offset` from its start is nearest, from 0 to 1.
double share_of(double offset_dot_chord, double chord_squared) {
  return chord_squared > 0 ? std::clamp(offset_dot_chord / chord_squared, 0.0, 1.0) : 0;
}

}  // namespace

PathSpan::PathSpan(const Sweeps& sweeps, const Passage& passage, double from, double to, const Station& first,
                   const Station& last)
    : from(from), to(to), first(first), middle(passage.station((from + to) / 2)), last(last) {
  bool turns = false;
  for (std::uint32_t id = first.sweep; id <= last.sweep; ++id) turns = turns || sweeps[id].turns;
  for (const Station* station : std::array<const Station*, 3>{&first, &middle, &last}) {
    tips_.add(station->frame.origin);
    allow(station->motion.velocity);
    swing_ = std::max(swing_, distance(station->motion.turn, middle.motion.turn));
  }
  turns ? follow_axis(sweeps) : follow_tip(sweeps);
}

void PathSpan::allow(const Vec3& velocity) {
  const Vec3 change = velocity - middle.motion.velocity;
  sway_ = std::max(sway_, std::sqrt(change.x * change.x + change.y * change.y));
  lowest_rise_ = std::min(lowest_rise_, velocity.z);
  highest_rise_ = std::max(highest_rise_, velocity.z);
}

void PathSpan::follow_tip(const Sweeps& sweeps) {
  const Transform& frame = first.frame;
  const Vec3 chord = last.frame.origin - frame.origin;
  for (std::uint32_t i = first.leg + 1; i <= last.leg; ++i) {
    const Vec3 &tip = sweeps.pose(i).tip, offset = tip - frame.origin;
    tips_.add(tip);
    tip_strays_ =
        std::max(tip_strays_, norm(offset - share_of(dot(offset, chord), dot(chord, chord)) * chord));
    if (i == last.leg) break;
    const Vec3 heading = normalized(sweeps.pose(i + 1).tip - tip);
    allow({dot(heading, frame.x), dot(heading, frame.y), dot(heading, frame.z)});
  }
}

/// Each pose is compared with the place on the chord that suits the tip and the flutes' top together.
void PathSpan::follow_axis(const Sweeps& sweeps) {
  const Transform &a = first.frame, &b = last.frame;
  const double height = sweeps[first.sweep].solid->height;
  const Vec3 chord = b.origin - a.origin, top_chord = chord + height * (b.z - a.z);
  const auto compare = [&](const Transform& frame) {
    const Vec3 offset = frame.origin - a.origin, top_offset = offset + height * (frame.z - a.z);
    const double u = share_of(dot(offset, chord) + dot(top_offset, top_chord),
                              dot(chord, chord) + dot(top_chord, top_chord));
    tips_.add(frame.origin);
    tip_strays_ = std::max(tip_strays_, norm(offset - u * chord));
    axis_strays_ = std::max(axis_strays_, distance(frame.z, lerp(a.z, b.z, u)));
    frame_strays_ =
        std::max({frame_strays_, distance(frame.x, lerp(a.x, b.x, u)), distance(frame.y, lerp(a.y, b.y, u))});
  };
  compare(middle.frame);
  for (std::uint32_t i = first.leg + 1; i <= last.leg; ++i) compare(tool_frame(sweeps.pose(i)));
  // Three stations tell how the motion changes only where the span is short and nearly straight.
  const double length = to - from;
  if (last.leg - first.leg < 2 || length <= 0) return;
  const double wander = 4 * tip_strays_ / length;
  sway_ += wander;
  lowest_rise_ -= wander;
  highest_rise_ += wander;
  swing_ += 4 * axis_strays_ / length;
}

double PathSpan::departure(double r, double z) const {
  const Transform& here = middle.frame;
  double most = 0;
  for (const Transform* frame : {&first.frame, &last.frame}) {
    const Vec3 shift = frame->origin - here.origin, swing = frame->z - here.z;
    most = std::max(most, std::max(norm(shift), norm(shift + z * swing)) +
                              r * (distance(frame->x, here.x) + distance(frame->y, here.y)));
  }
  return most + straying(r, z);
}

Advance PathSpan::fastest(const ProfilePoint& p) const {
  Advance most = advance(middle.motion, p);
  most.constant = -(p.cos_kappa > 0 ? lowest_rise_ : highest_rise_) * p.cos_kappa + sway_ * p.sin_kappa +
                  swing_ * std::abs(p.z * p.sin_kappa + p.r * p.cos_kappa);
  return most;
}

Box PathSpan::bounds(double radius, double low, double high) const {
  Box body;
  for (const Vec3* axis : {&first.frame.z, &last.frame.z}) {
    const Vec3 reach = circle_reach(*axis, radius);
    for (const double z : {low, high}) {
      body.add(z * *axis - reach);
      body.add(z * *axis + reach);
    }
  }
  return Box{tips_.min + body.min, tips_.max + body.max}.grown(high * axis_strays_ + radius * frame_strays_);
}

}  // namespace fw
