// The outputs of each cell, on lines and columns.
#include <algorithm>

#include "tests/reference/cell.hpp"
#include "tests/reference/gas.hpp"

namespace reference {
namespace {

Numbers samples_of(const Polynomial& p, const cweno::Samples& samples, Weight weight) {
  Numbers values;
  for (int k = 0; k < samples.size(); ++k) {
    const Real part = Real{1} / samples.size();
    values.push_back(samples.are_parts() ? p.average(k * part - 0.5, (k + 1) * part - 0.5, weight)
                                         : p(samples.positions()[k]));
  }
  return values;
}

class Sweep {
 public:
  explicit Sweep(const Method& method)
      : method_(method),
        call_(method.call),
        by_face_(call_.has("below") || call_.has("above")),
        has_faces_(by_face_ || call_.has("lower") || call_.has("upper")) {
    const bool has_nodes = method.o.input == cweno::Input::nodes;
    const bool wraps = method.lower == Boundary::periodic;
    const auto ghosts = [&](Boundary rule) {
      return rule == Boundary::ghost ? method.scheme.radius + by_face_ : 0;
    };
    first_ = ghosts(method.lower);
    cells_ =
        method.averages.extents[2] - Index{has_nodes && !wraps} - first_ - ghosts(method.upper);
    faces_ = cells_ + (has_nodes && wraps ? 0 : 1);  // a periodic line does not repeat a node
    const Index fields = method.averages.extents[0], lines = method.averages.extents[1];
    for (const char* name : {"lower", "upper", "theta", "limited"})
      found_[name] = {{fields, lines, cells_}};
    for (const char* name : {"below", "above"}) found_[name] = {{fields, lines, faces_}};
    found_["coefficients"] = {{method.scheme.order, fields, lines, cells_}};
    found_["values"] = {{method.o.samples.size(), fields, lines, cells_}};
    found_["shares"] = {{method.scheme.polynomials, fields, lines, cells_ + 2 * by_face_}};
  }

  Arrays run() {
    for (Index f = 0; f < method_.averages.extents[0]; f += method_.together) {
      for (Index line = 0; line < method_.averages.extents[1]; ++line) {
        const Column column = column_of(method_, f, line);
        for (Index i = -by_face_; i < cells_ + by_face_; ++i) take_cell(column, line, i);
      }
    }
    return found_;
  }

 private:
  [[nodiscard]] Given given_at(const Column& column, Index line, Index swept) const {
    const auto rows_of = [&](const char* name, bool by_field) {
      Fields rows;
      if (!call_.has(name)) return rows;
      const Array& array = call_.inputs.at(name);
      const Index count = array.extents[0];
      rows.assign(by_field ? method_.together : count, {});
      for (Index k = 0; k < count; ++k) {
        for (Index f = 0; f < method_.together; ++f)
          rows[by_field ? f : k].push_back(array({k, column.first_field + f, line, swept}));
      }
      return rows;
    };
    return {rows_of("left", false), rows_of("right", false), rows_of("weights_from", true)};
  }

  // Both faces count if either is asked for, or if no samples are.
  [[nodiscard]] Points limit_points(const Cell& cell) const {
    return [this, &cell](const Polynomial& p) {
      const cweno::Options& o = method_.o;
      Numbers values = o.whole_cell ? p.bernstein(cell.order - 1) : Numbers{};
      if (has_faces_ || o.courant > 0 || !call_.has("values"))
        values.insert(values.end(), {p(-0.5), p(0.5)});
      if (o.courant > 0) values.push_back(left_by_a_step(p, *o.courant));
      for (const Real value : samples_of(p, o.samples, cell.weight)) {
        if (call_.has("values")) values.push_back(value);
      }
      return values;
    };
  }

  // Unless `courant` is set, a gas's faces are safe for a step.
  [[nodiscard]] Real default_courant(const Cell& cell) const {
    const cweno::Options& o = method_.o;
    const bool is_about_faces = has_faces_ || !(call_.has("values") || call_.has("coefficients"));
    const bool holds = o.gas && !o.courant && is_about_faces && o.input == cweno::Input::averages &&
                       o.geometry == cweno::Geometry::planar &&
                       (o.gas->primitive || !cell.is_resolved);
    return holds ? 0.4L : 0;
  }

  // An absent cell is NaN. A vanished one is constant, and no polynomial has a share in it.
  [[nodiscard]] Cell unfitted_cell(const Column& column, Index index) const {
    const bool is_present = column.is_present[index];
    Cell cell{{{}, {}, column.fields, {}, false}, method_.scheme.order, {}};
    for (const Numbers& u : column.fields) {
      cell.polynomials.push_back({is_present ? u[index] : NAN});
      cell.shares.emplace_back(method_.scheme.polynomials, is_present ? 0 : NAN);
    }
    return cell;
  }

  void take_cell(const Column& column, Index line, Index i) {
    const Index index = first_ + i;
    const bool is_inside = index >= 0 && index < column.cells();
    if (is_inside && (!column.is_present[index] || column.has_vanished(index))) {
      const Cell cell = unfitted_cell(column, index);
      return put(cell, cell, column.first_field, line, i);
    }
    Cell cell = reconstruct_cell(method_, column, index, given_at(column, line, i + by_face_));
    // The default bound on new averages leaves faces and coefficients as they are.
    const bool is_bounded = method_.is_bounded_by_default();
    const bool is_apart = is_bounded && (has_faces_ || call_.has("coefficients"));
    limit_cell(method_, column, limit_points(cell), is_bounded && !is_apart, cell,
               default_courant(cell));
    Cell sampled = cell;
    const Points samples = [&](const Polynomial& p) {
      return samples_of(p, method_.o.samples, cell.weight);
    };
    if (is_apart) limit_cell(method_, column, samples, true, sampled);
    put(cell, sampled, column.first_field, line, i);
  }

  void put(const Cell& cell, const Cell& sampled, Index first_field, Index line, Index i) {
    for (Index k = 0; k < method_.together; ++k) {
      const Index f = first_field + k;
      const Polynomial& p = cell.polynomials[k];
      const Numbers& shares = cell.shares[k];
      if (by_face_ && i + 1 < faces_) found_["below"]({f, line, i + 1}) = p(0.5);
      if (by_face_ && i >= 0 && i < faces_) found_["above"]({f, line, i}) = p(-0.5);
      for (Index row = 0; row < std::ssize(shares) && call_.has("shares"); ++row)
        found_["shares"]({row, f, line, i + by_face_}) = shares[row];
      if (i < 0 || i >= cells_) continue;
      found_["lower"]({f, line, i}) = p(-0.5);
      found_["upper"]({f, line, i}) = p(0.5);
      if (call_.has("theta")) found_["theta"]({f, line, i}) = shares[0];
      found_["limited"]({f, line, i}) = sampled.marks[k];
      for (int n = 0; n < method_.scheme.order && call_.has("coefficients"); ++n)
        found_["coefficients"]({n, f, line, i}) = p.legendre(n);
      const Numbers values = samples_of(sampled.polynomials[k], method_.o.samples, cell.weight);
      for (Index row = 0; row < std::ssize(values); ++row)
        found_["values"]({row, f, line, i}) = values[row];
    }
  }

  const Method& method_;
  const Call& call_;
  int by_face_;  // 1 if one more cell is swept beyond each end
  bool has_faces_;
  Index first_, cells_, faces_;
  Arrays found_;
};

}  // namespace

Arrays run_cells(const Method& method) {
  return Sweep(method).run();
}

}  // namespace reference
