// One line of finite-difference fluxes. Its points are gathered into scratch space a chunk at a
// time, with their ghosts, for the kernels' loop over faces. A block's lines and a pencil's rows
// both come here, from fluxes.cpp.
#pragma once

#include "src/fluxes/flux_method.hpp"
#include "src/loops/gather.hpp"

namespace cweno::detail {

// Entry i of field f is at first[i stride + f field_pitch].
template <class T>
struct StridedFields {
  T* first;
  Index stride;
  Index field_pitch;

  [[nodiscard]] T* at(int field, Index i) const { return first + i * stride + field * field_pitch; }
  operator StridedFields<const T>() const { return {first, stride, field_pitch}; }
};

// The host's arrays for one line.
template <class T>
struct FluxLineArrays {
  Index points;  // with any ghosts, from which the first three arrays start
  Index faces;
  int first_field;  // the host's number for the field that the arrays start with
  StridedFields<const T> values, flux, speed;
  kernels::FaceMatrices<T> left, right;
};

template <class T>
class FluxLine {
 public:
  // It serves any number of lines that have as many faces, and the same kind of speed.
  FluxLine(const FluxMethod<T>& method, Index faces, bool has_one_speed, const Scratch& scratch)
      : method_(method), plan_(method.plan), stages_(*plan_.method<T>().stages), scratch_(scratch) {
    lay_out_points(faces, has_one_speed);
    // A tile of about ten vectors keeps a scheme's loop busy.
    const int fields = row_.points.fields;
    row_.tile = method.system.shared ? 1 : std::max(10 / fields, 1);
    row_.lines = scratch_.take<Line<T>>(method.system.shared ? fields : 1);
    row_.parts = scratch_.take<T>(row_.rows_of_parts(plan_.least_one_sided() + 1) * row_.tile *
                                  fields * stages_.lanes);
  }

  // Returns how many faces were limited.
  Index find_fluxes(const FluxLineArrays<T>& line, const StridedFields<T>& out) {
    return sum_over_chunks(line, [&](Index face) {
      const Index limited = stages_.fluxes.find_fluxes(row_);
      for (int k = 0; k < row_.points.fields; ++k)
        copy_strided(row_.out[k], 1, out.at(method_.system.field_at(k), face), out.stride,
                     row_.faces);
      return limited;
    });
  }

  // Returns how many faces are not resolved.
  Index mark_unresolved(const FluxLineArrays<T>& line, std::uint8_t* marks) {
    return sum_over_chunks(
        line, [&](Index face) { return stages_.fluxes.mark_unresolved(row_, marks + face); });
  }

 private:
  static constexpr Index cache_line = kernels::cache_line / sizeof(T);
  static constexpr Index margin = round_up(kernels::max_degree, cache_line);

  void lay_out_points(Index faces, bool has_one_speed) {
    kernels::FluxPoints<T>& points = row_.points;
    points.gas = method_.gas;
    const int fields = points.fields = method_.system.together();
    const bool is_gas = points.gas.fields > 0;
    const int speeds = is_gas ? 3 : has_one_speed ? 1 : fields;
    const int velocities = is_gas ? points.gas.velocities() : 0;
    const int splittings = row_.rows_of_splittings(points.gas);
    constexpr int single_rows = 3;  // the fastest speed, the root of the density and c^2
    const int rows = 3 * fields + speeds + velocities + single_rows + splittings;
    // The points stay in the first-level cache, beside the parts.
    constexpr Index working_set = 28 << 10;
    const Index fitting = std::clamp<Index>(pitch_within<T>(working_set, rows) - 2 * margin,
                                            cache_line, kernels::most_faces_in_a_row<T>);
    const Index chunks = (faces + fitting - 1) / fitting;
    most_faces_ = round_up((faces + chunks - 1) / chunks, cache_line);
    const Index pitch = most_faces_ + 2 * margin;
    RowPool<T> pool(scratch_.take<T>(rows * pitch), pitch, -margin);
    points.values = pool.take(fields);
    points.fluxes = pool.take(fields);
    points.speeds = pool.take(speeds);
    if (speeds == 1) points.speeds.pitch = 0;
    points.fastest = pool.take(1).data;
    points.velocities = pool.take(velocities);
    points.root_density = pool.take(1).data;
    points.sound_squared = pool.take(1).data;
    row_.out = pool.take(fields);
    row_.splittings = pool.take(splittings).data;
  }

  // Makes `row_` each chunk of the line in turn, and returns the sum of visit(its first face).
  Index sum_over_chunks(const FluxLineArrays<T>& line, const auto& visit) {
    Index sum = 0;
    const auto take = [&](const kernels::FluxRule<T>& rule, Index face, Index count) {
      assert(count > 0 && count <= most_faces_ && most_faces_ <= kernels::most_faces_in_a_row<T>);
      assert(-rule.reach.first <= margin && rule.reach.last <= margin &&
             "the rows hold every stencil");
      assert(rule.reach.last - rule.reach.first <= plan_.least_one_sided() &&
             "the parts have room");
      row_.rule = &rule;
      row_.faces = count;
      gather(line, face, rule.reach.first, round_up(count, stages_.lanes) + rule.reach.last);
      if (method_.system.has_vectors) {
        row_.left = line.left.from(face);
        row_.right = line.right.from(face);
      }
      sum += visit(face);
    };
    const auto near_end = [&](Boundary rule) {
      return rule == Boundary::one_sided ? plan_.scheme.radius + 1 : 0;
    };
    const Index first = near_end(plan_.ends.lower), end = line.faces - near_end(plan_.ends.upper);
    for (int depth = 0; depth < first; ++depth) take(method_.rule_near_end(depth, 1), depth, 1);
    for (Index face = first; face < end; face += most_faces_)
      take(method_.inner, face, std::min(most_faces_, end - face));
    for (int depth = 0; depth < line.faces - end; ++depth)
      take(method_.rule_near_end(depth, -1), line.faces - 1 - depth, 1);
    return sum;
  }

  // Entries `first` to `end` - 1, where entry 0 is the point above face `face`.
  void gather(const FluxLineArrays<T>& line, Index face, Index first, Index end) {
    const kernels::FluxPoints<T>& points = row_.points;
    const Index origin = face + plan_.flux_ghosts(plan_.ends.lower);
    end = first + round_up(end - first, stages_.lanes);
    const auto copy = [&](const StridedFields<const T>& from, int field, bool is_odd, T* to) {
      gather_row(Strided<const T>{from.at(field, 0), from.stride}, line.points, plan_.ends, is_odd,
                 origin + first, end - first, to + first);
    };
    for (int k = 0; k < points.fields; ++k) {
      // A mirror negates an odd field, and the flux of an even one.
      const int field = method_.system.field_at(k);
      const bool is_odd = method_.system.is_odd(line.first_field + field);
      copy(line.values, field, is_odd, points.values[k]);
      if (points.gas.fields > 0) continue;
      copy(line.flux, field, !is_odd, points.fluxes[k]);
      if (k == 0 || points.speeds.pitch != 0) copy(line.speed, field, false, points.speeds[k]);
    }
    if (points.gas.fields == 0 && points.speeds.pitch != 0)
      level_mirrored_speeds(line.points, origin, first, end);
    stages_.fluxes.prepare(points, first, end);
  }

  // A mirror turns the wave u - c into u + c, and only the host knows which of its waves are such
  // pairs. So at a mirrored point every wave takes the largest speed, and nothing crosses the wall.
  void level_mirrored_speeds(Index length, Index origin, Index first, Index end) {
    if (!plan_.ends.either(Boundary::mirror)) return;
    const kernels::FluxPoints<T>& points = row_.points;
    for (Index i = first; i < end; ++i) {
      if (!plan_.ends.source(origin + i, length).reflected) continue;
      T fastest = 0;
      for (int k = 0; k < points.fields; ++k)
        fastest = std::max(std::abs(points.speeds[k][i]), fastest);
      for (int k = 0; k < points.fields; ++k) points.speeds[k][i] = fastest;
    }
  }

  const FluxMethod<T>& method_;
  const Plan& plan_;
  const kernels::StageKernels<T>& stages_;
  Scratch scratch_;
  Index most_faces_;  // in a chunk
  kernels::FluxRow<T> row_;
};

}  // namespace cweno::detail
