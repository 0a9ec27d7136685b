#include "bindings/python/plan.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include "bindings/c/common.hpp"

namespace nb = nanobind;

namespace cweno::python {
namespace {

template <class T>
Block<T> view(std::string_view name, nb::handle given) {
  std::conditional_t<std::is_const_v<T>, nb::ndarray<nb::ro, nb::device::cpu>,
                     nb::ndarray<nb::device::cpu>>
      array;
  if (!nb::try_cast(given, array, false) || array.dtype() != nb::dtype<std::remove_const_t<T>>())
    throw nb::type_error((std::string(name) + " has the wrong dtype, or is read-only").c_str());
  Block<T> block(static_cast<T*>(array.data()), {}, {});
  for (std::size_t d = 0; d < array.ndim(); ++d) {
    block.extents.push_back(static_cast<std::ptrdiff_t>(array.shape(d)));
    block.strides.push_back(array.stride(d));
  }
  return block;
}

template <class T>
void assign(std::string_view name, nb::handle given, Block<T>& block) {
  block = view<T>(name, given);
}

void assign(std::string_view name, nb::handle given, GridBlock& grid) {
  grid = nb::cast<int>(given.attr("itemsize")) == sizeof(float)
             ? GridBlock(view<const float>(name, given))
             : GridBlock(view<const double>(name, given));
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

  void set(NamedOptions& options) const {
    using enum OptionInfo::Type;
    const auto option = std::ranges::find(all_options(), name, &OptionInfo::name);
    if (option == all_options().end())
      throw nb::type_error(("there is no option named " + std::string(name)).c_str());
    switch (option->type) {
      case text:
        return options.set(name, as<std::string_view>());
      case number:
        return options.set(name, as<double>());
      case flag:
        return options.set(name, as<bool>() ? 1.0 : 0.0);
      case whole:
      case index:
        return options.set(name, as<int>());
      default:
        return options.set(name, this->numbers());
    }
  }
};

class Plan {
 public:
  Plan(std::string_view scheme, const nb::dict& keywords) : scheme_(scheme_named(scheme)) {
    NamedOptions named;

    for (const auto [name, value] : keywords) {
      const Keyword keyword{nb::cast<std::string_view>(name), value};
      if (value.is_none()) continue;
      if (keyword.name == "threads")
        pool_ = shared_pool(keyword.as<int>());
      else
        keyword.set(named);
    }
    options_ = named.options();
    options_.isa = planned<double>().isa();
  }

  // Each precision's plan is made when it is first needed, without the GIL.
  template <class T>
  const Reconstructor<T>& planned() {
    std::optional<cweno_plan>& plan = plans_[sizeof(T) == sizeof(float)];
    if (!plan) {
      const Reconstructor<T> made =
          without_gil([&] { return Reconstructor<T>(scheme_, options_); });
      if (!plan) plan = cweno_plan{made};
    }
    return std::get<Reconstructor<T>>(plan->reconstructor);
  }

  std::size_t run(bool single, int axis, const nb::dict& arrays) {
    return single ? run(planned<float>(), axis, arrays) : run(planned<double>(), axis, arrays);
  }

  // The addresses of cweno_faces and of the plan that it takes.
  std::pair<std::uintptr_t, std::uintptr_t> c_faces(bool single) {
    if (single) planned<float>();
    return {single ? reinterpret_cast<std::uintptr_t>(cweno_faces_float)
                   : reinterpret_cast<std::uintptr_t>(cweno_faces),
            reinterpret_cast<std::uintptr_t>(&*plans_[single])};
  }

  // Of an output along one of the plan's axes, for an input of that length. A call that has any
  // output by face takes one more ghost cell at each end.
  std::ptrdiff_t extent(int place, std::ptrdiff_t length, bool by_face, bool call_has_faces) {
    const Options& o = options_;
    const Reconstructor<double>& r = planned<double>();
    std::ptrdiff_t cells =
        length - (o.input == Input::nodes && (by_face || o.boundary != Boundary::periodic)) +
        by_face;
    for (const Boundary rule : o.axis_boundaries.empty()
                                   ? std::array{o.boundary, o.upper_boundary.value_or(o.boundary)}
                                   : o.axis_boundaries.at(place))
      cells -= rule == Boundary::ghost ? r.radius() + call_has_faces : 0;
    return std::max<std::ptrdiff_t>(cells, 0);
  }

  std::vector<int> parts() {
    if (options_.dimensions == 1) return {options_.samples.size()};
    return options_.axis_parts.size() == 1
               ? std::vector(options_.dimensions, options_.axis_parts[0])
               : options_.axis_parts;
  }

 private:
  template <class T>
  std::size_t run(const Reconstructor<T>& r, int axis, const nb::dict& arrays) const {
    NamedBlocks<T> blocks;
    for (const auto item : arrays) {
      const auto name = nb::cast<std::string_view>(item.first);
      blocks.set(name, [&](auto& block) { assign(name, item.second, block); });
    }
    return without_gil([&] { return blocks.run(r, axis, pool_.get()); });
  }

  Scheme scheme_;
  Options options_;
  std::optional<cweno_plan> plans_[2];
  std::shared_ptr<ThreadPool> pool_;
};

}  // namespace

std::shared_ptr<ThreadPool> shared_pool(int threads) {
  // The last one is kept, so that calls in a loop do not each start threads.
  static std::shared_ptr<ThreadPool> last;
  static pid_t owner = 0;  // after a fork, its threads are gone
  if (threads == 0) threads = topology().usable_cores;
  if (threads == 1) return nullptr;
  if (std::exchange(owner, getpid()) != getpid() || last == nullptr || last->size() != threads)
    last = std::make_shared<ThreadPool>(threads);
  return last;
}

void bind_plan(nb::module_& module) {
#define CWENO_ELEMENT(name, element, ...) {#name, #element},
#define CWENO_RESULT_ELEMENT(name, NAME, element, ...) {#name, #element},
  using Elements = std::vector<std::pair<std::string_view, std::string_view>>;
  module.def("inputs", [] { return Elements{CWENO_INPUTS(CWENO_ELEMENT)}; });
  module.def("outputs",
             [] { return Elements{CWENO_OUTPUTS(CWENO_RESULT_ELEMENT, CWENO_ELEMENT)}; });
  nb::class_<Plan>(module, "Plan")
      .def(nb::init<std::string_view, const nb::dict&>())
      .def_prop_ro("radius", [](Plan& plan) { return plan.planned<double>().radius(); })
      .def_prop_ro("isa", [](Plan& plan) { return name(plan.planned<double>().isa()); })
      .def_prop_ro("has_fields", [](Plan& plan) { return plan.planned<double>().has_fields(); })
      .def_prop_ro("parts", &Plan::parts)
      .def("extent", &Plan::extent)
      .def("c_faces", &Plan::c_faces)
      .def("rows",
           [](Plan& plan, std::string_view array) { return plan.planned<double>().rows(array); })
      .def("run", [](Plan& plan, bool single, int axis, const nb::dict& arrays) {
        return plan.run(single, axis, arrays);
      });
}

}  // namespace cweno::python
