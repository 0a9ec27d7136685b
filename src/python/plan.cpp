#include "src/python/plan.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "cweno/cweno.hpp"
#include "src/named.hpp"

namespace nb = nanobind;

namespace cweno::python {
namespace {

using Input = nb::ndarray<nb::ro, nb::device::cpu>;
using Output = nb::ndarray<nb::device::cpu>;

template <class T, class Array>
Block<T> view(const Array& array) {
  if (array.dtype() != nb::dtype<std::remove_const_t<T>>())
    throw nb::type_error("out must have the dtype of the result");
  Block<T> block(static_cast<T*>(array.data()), {}, {});
  for (std::size_t d = 0; d < array.ndim(); ++d) {
    block.extents.push_back(static_cast<std::ptrdiff_t>(array.shape(d)));
    block.strides.push_back(array.stride(d));
  }
  return block;
}

// One keyword argument.
struct Keyword {
  std::string_view name;
  nb::handle value;

  template <class T>
  [[nodiscard]] T as() const {
    T result{};
    if (nb::try_cast(value, result)) return result;
    throw nb::type_error((std::string(name) + " cannot be " + nb::repr(value).c_str()).c_str());
  }

  [[nodiscard]] std::vector<double> numbers() const {
    const auto array = nb::cast<nb::ndarray<const double, nb::ndim<1>, nb::c_contig>>(
        nb::module_::import_("cweno._arrays").attr("numbers")(name, value));
    return {array.data(), array.data() + array.size()};
  }
};

class Plan {
 public:
  Plan(std::string_view scheme, const nb::dict& keywords) : scheme_(scheme_named(scheme)) {
    options_.boundary = Boundary::extend;
    for (const auto [name, value] : keywords) {
      if (!value.is_none()) set({nb::cast<std::string_view>(name), value});
    }
    options_.isa = wide_.emplace(scheme_, options_).isa();
  }

  [[nodiscard]] const Reconstructor<double>& wide() const { return *wide_; }

  // Calls make_outputs<T>() for the precision of `u`.
  template <class MakeOutputs>
  void run(const Input& u, int axis, const MakeOutputs& make_outputs) {
    const auto run_with = [&]<class T>(const Reconstructor<T>& r) {
      const Outputs<T> outputs = make_outputs.template operator()<T>();
      const Block<const T> averages = view<const T>(u);
      const nb::gil_scoped_release released;
      r.run(averages, axis, outputs, pool_.get());
    };
    if (u.dtype() != nb::dtype<float>()) return run_with(*wide_);
    if (!narrow_) narrow_.emplace(scheme_, options_);
    run_with(*narrow_);
  }

 private:
  void set(const Keyword& k) {
    Weights& w = options_.weights;
    const bool is_sample = k.name == "at" || k.name == "parts";
    if (is_sample && options_.samples.size() > 0)
      detail::misuse("at and parts are both set, but a plan takes one of them");
    if (k.name == "boundary")
      options_.boundary = boundary_named(k.as<std::string_view>());
    else if (k.name == "weights")
      w.is_paper = detail::weights_named(k.as<std::string_view>()).is_paper;
    else if (k.name == "dx")
      w.dx = k.as<double>();
    else if (k.name == "length_scale")
      w.length_scale = k.as<double>();
    else if (k.name == "value_scale")
      w.value_scale = k.as<double>();
    else if (k.name == "m")
      w.m = k.as<double>();
    else if (k.name == "l")
      w.l = k.as<int>();
    else if (k.name == "r")
      w.r = k.as<double>();
    else if (k.name == "epsilon")
      w.epsilon = k.as<double>();
    else if (k.name == "linear")
      w.linear = k.numbers();
    else if (k.name == "floor")
      options_.floor = k.as<double>();
    else if (k.name == "ceiling")
      options_.ceiling = k.as<double>();
    else if (k.name == "edges")
      options_.edges = k.numbers();
    else if (k.name == "at")
      options_.samples = Samples::at(k.numbers());
    else if (k.name == "parts")
      options_.samples = Samples::parts(k.as<int>());
    else if (k.name == "isa")
      options_.isa = isa_named(k.as<std::string_view>());
    else if (k.name == "threads")
      pool_ = shared_pool(k.as<int>());
    else
      throw nb::type_error(("there is no option named " + std::string(k.name)).c_str());
  }

  Scheme scheme_;
  Options options_;
  std::optional<Reconstructor<double>> wide_;
  std::optional<Reconstructor<float>> narrow_;  // made when it is first needed
  std::shared_ptr<ThreadPool> pool_;
};

}  // namespace

std::shared_ptr<ThreadPool> shared_pool(int threads) {
  // The last one is kept, so that calls in a loop do not each start threads.
  static std::shared_ptr<ThreadPool> last;
  if (threads == 0) threads = topology().usable_cores;
  if (threads == 1) return nullptr;
  if (!last || last->size() != threads) last = std::make_shared<ThreadPool>(threads);
  return last;
}

void bind_plan(nb::module_& module) {
  const auto input = nb::arg().noconvert();
  const auto output = nb::arg().noconvert();
  nb::class_<Plan>(module, "Plan")
      .def(nb::init<std::string_view, const nb::dict&>())
      .def_prop_ro("radius", [](const Plan& plan) { return plan.wide().radius(); })
      .def_prop_ro("ghosts", [](const Plan& plan) { return plan.wide().ghosts(); })
      .def_prop_ro("isa", [](const Plan& plan) { return name(plan.wide().isa()); })
      .def_prop_ro("samples", [](const Plan& plan) { return plan.wide().samples().size(); })
      .def_prop_ro("has_parts", [](const Plan& plan) { return plan.wide().samples().are_parts(); })
      .def(
          "faces",
          [](Plan& plan, const Input& u, int axis, const Output& lower, const Output& upper) {
            plan.run(u, axis, [&]<class T>() {
              return Outputs<T>{.lower = view<T>(lower), .upper = view<T>(upper)};
            });
          },
          input, nb::arg(), output, output)
      .def(
          "coefficients",
          [](Plan& plan, const Input& u, int axis, const Output& out) {
            plan.run(u, axis, [&]<class T>() { return Outputs<T>{.coefficients = view<T>(out)}; });
          },
          input, nb::arg(), output)
      .def(
          "values",
          [](Plan& plan, const Input& u, int axis, const Output& out) {
            plan.run(u, axis, [&]<class T>() { return Outputs<T>{.values = view<T>(out)}; });
          },
          input, nb::arg(), output);
}

}  // namespace cweno::python
