// Short rows of five fields along each axis of a block, as hosts give them. A figure on smooth data
// alone would flatter the lean schemes, so the block holds a wave, a developed flow or noise.
#include <cmath>

#include "bench/workloads.hpp"
#include "bench/yardsticks.hpp"
#include "examples/block_host/mesh.hpp"

namespace cweno::bench {
namespace {

using Works = std::map<std::string, Work>;
using Field = std::function<double(int field, Index i, Index j, Index k)>;

// The example host's blast on 48^3 cells, once it has met its periodic images.
Field developed_flow() {
  constexpr Index n = 48;
  static const std::vector<State> cells = [] {
    const BlockShape shape{n / 2};
    Mesh mesh(shape, [](double x, double y, double z) {
      return State{1, 0, 0, 0, std::hypot(x - 0.5, y - 0.5, z - 0.5) < 0.1 ? 10 : 0.1};
    });
    for (double time = 0; time < 0.3;) time += mesh.step(own_loop(shape), 0.4, 1);
    std::vector<State> found(n * n * n);
    const auto index = [](double x) { return static_cast<Index>(x * n); };
    mesh.for_each_cell([&](double x, double y, double z, const State& w) {
      found[(index(z) * n + index(y)) * n + index(x)] = w;
    });
    return found;
  }();
  return [](int f, Index i, Index j, Index k) {
    return cells[((k + 14) % n * n + (j + 8) % n) * n + i % n][f];
  };
}

// Seven planes of a block whose side has two ghost cells in the row and three beyond it.
class Planes {
 public:
  Planes(Index cells, const Field& field, Index field_count = fields)
      : cells_(cells), fields_(field_count), side_(cells + 6), block_(side_ * side_ * 7 + 8) {
    u_->resize(fields_ * block_);
    for (Index k = 0; k < std::ssize(*u_); ++k) {
      const Index place = k % block_;
      (*u_)[k] = field(static_cast<int>(k / block_), place % side_, place / side_ % side_,
                       place / side_ / side_);
    }
  }

  // Four rows along each axis. make(shape, axis) gives the call for one row.
  [[nodiscard]] Work work(const auto& make) const {
    const auto out = std::make_shared<std::vector<double>>(2 * fields_ * side_);
    return {
        static_cast<double>(12 * fields_ * cells_),
        [*this, out, calls = std::array{make(shape(0), 0), make(shape(1), 1), make(shape(2), 2)}] {
          for (const auto& row : calls) {
            for (Index j = 0; j < 4; ++j) row(first_cell(j), out->data(), &(*out)[fields_ * side_]);
          }
        }};
  }

  [[nodiscard]] double resolved(Isa isa) const {
    std::vector<double> theta(12 * fields_ * cells_);
    for (int k = 0; k < 12; ++k) {
      PencilShape packed = shape(k / 4);
      packed.output_stride = cells_;
      Pencil(Reconstructor<double>(Scheme::lean7),
             packed)({.averages = first_cell(k % 4), .theta = &theta[k * fields_ * cells_]});
    }
    return resolved_share(isa, theta, cells_);
  }

 private:
  [[nodiscard]] PencilShape shape(int axis) const {
    return {.cells = cells_,
            .fields = fields_,
            .stencil_stride = std::array{Index{1}, side_, side_ * side_}[axis],
            .field_stride = block_,
            .output_stride = side_};
  }
  [[nodiscard]] const double* first_cell(Index row) const {
    return &(*u_)[(3 * side_ + 3 + row) * side_ + 3];
  }

  Index cells_, fields_, side_, block_;
  std::shared_ptr<std::vector<double>> u_ = std::make_shared<std::vector<double>>();
};

Work baseline_work(Isa isa, const Planes& planes) {
  return planes.work([loops = yardsticks_for(isa).in_double](const PencilShape& s, int axis) {
    return [=](const double* u, double* lower, double* upper) {
      for (Index f = 0; f < s.fields;
           ++f, u += s.field_stride, lower += s.output_stride, upper += s.output_stride) {
        if (axis == 0)
          loops.weno5_z(u, lower, upper, s.cells);
        else
          loops.weno5_z_across(u, s.stencil_stride, lower, upper, s.cells);
      }
    };
  });
}

// The baseline takes the same 8 fields, with no projection.
void add_magnetised(Isa isa, const Field& field, const std::string& data, Works& works) {
  const Planes planes(34, field, 8);
  works["mhd-baseline" + data] = baseline_work(isa, planes);
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7}) {
    works["mhd-" + std::string(info(scheme).name) + data] =
        planes.work([&](PencilShape s, int axis) {
          s.gas = IdealGas{.normal = axis, .primitive = true, .magnetic = true};
          return Pencil(Reconstructor<double>(scheme, {.isa = isa}), s);
        });
  }
}

void add_pencils(Isa isa, const Planes& planes, const std::string& name, const std::string& data,
                 Works& works) {
  const auto pencil = [isa](Scheme scheme, bool is_gas) {
    return [=](const PencilShape& s, int axis) {
      Options options{.isa = isa};
      if (is_gas) options.gas = IdealGas{.normal = axis, .primitive = true};
      return Pencil(Reconstructor<double>(scheme, options), s);
    };
  };
  works[name + "baseline" + data] = baseline_work(isa, planes);
  (works[name + "lean7" + data] = planes.work(pencil(Scheme::lean7, false))).resolved =
      planes.resolved(isa);
  works[name + "gas" + data] = planes.work(pencil(Scheme::lean7, true));
  works[name + "clamp7" + data] = planes.work(pencil(Scheme::clamp7, false));
  works[name + "clamp7-gas" + data] = planes.work(pencil(Scheme::clamp7, true));
  works[name + "clamp7-floor" + data] = planes.work([isa](const PencilShape& s, int /*axis*/) {
    Options options{.isa = isa};
    options.floors = {1e-9, {}, {}, {}, 1e-9};
    return Pencil(Reconstructor<double>(Scheme::clamp7, options), s);
  });
  if (!data.empty()) return;
  works[name + "weno5-z"] = planes.work(pencil(Scheme::weno5_z, false));
  works[name + "upper"] = planes.work([&](const PencilShape& s, int axis) {
    return [row = pencil(Scheme::lean7, false)(s, axis)](const double* u, double* /*lower*/,
                                                         double* upper) { row(u, nullptr, upper); };
  });
  for (const Index count : {3, 4, 5, 8}) {
    works[name + "count-" + std::to_string(count)] =
        planes.work([&](const PencilShape& s, int axis) {
          return
              [=, row = pencil(Scheme::lean7, false)(s, axis)](
                  const double* u, double* lower, double* upper) { row(u, lower, upper, count); };
        });
  }
  works[name + "run"] = planes.work([isa](const PencilShape& s, int /*axis*/) {
    return [s, r = Reconstructor<double>(Scheme::lean7, {.isa = isa})](
               const double* u, double* lower, double* upper) {
      const Shape extents{s.fields, 1, s.cells};
      const Shape strides{s.output_stride, 0, 1};
      r.run(
          {u - 3 * s.stencil_stride, {s.fields, 7, s.cells}, {s.field_stride, s.stencil_stride, 1}},
          1, {.lower{lower, extents, strides}, .upper{upper, extents, strides}});
    };
  });
}

}  // namespace

Works pencil_works(Isa isa) {
  const Field wave = [](int f, Index i, Index j, Index k) {
    return 2 + std::sin(0.2 * static_cast<double>(i + j + k) + f);
  };
  const Field noise = [all = sample_data(Data::noise, 1 << 19)](int f, Index i, Index j, Index k) {
    return all[((f * 8 + k) * 80 + j) * 80 + i];
  };
  Works works;
  for (const auto& [data, field] :
       {std::pair{"", wave}, {"-flow", developed_flow()}, {"-noise", noise}}) {
    for (const Index cells : {18, 34, 66})
      add_pencils(isa, Planes(cells, field), "pencil-" + std::to_string(cells) + "-", data, works);
  }
  add_magnetised(isa, wave, "", works);
  add_magnetised(isa, noise, "-noise", works);
  return works;
}

}  // namespace cweno::bench
