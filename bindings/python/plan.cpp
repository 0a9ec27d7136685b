#include "bindings/python/plan.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "cweno/by_name.hpp"
#include "cweno/cweno.hpp"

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
    named.set("boundary", "extend");
    for (const auto [name, value] : keywords) {
      const Keyword keyword{nb::cast<std::string_view>(name), value};
      if (value.is_none()) continue;
      if (keyword.name == "threads")
        pool_ = shared_pool(keyword.as<int>());
      else
        keyword.set(named);
    }
    options_ = named.options();
    options_.isa = wide_.emplace(scheme_, options_).isa();
  }

  [[nodiscard]] const Reconstructor<double>& wide() const { return *wide_; }

  std::size_t run(bool single, int axis, const nb::dict& arrays) {
    if (!single) return run(*wide_, axis, arrays);
    if (!narrow_) narrow_.emplace(scheme_, options_);
    return run(*narrow_, axis, arrays);
  }

 private:
  template <class T>
  std::size_t run(const Reconstructor<T>& r, int axis, const nb::dict& arrays) const {
    NamedBlocks<T> blocks;
    for (const auto item : arrays) {
      const auto name = nb::cast<std::string_view>(item.first);
      blocks.set(name, [&]<class E>(Block<E>& block) { block = view<E>(name, item.second); });
    }
    const nb::gil_scoped_release released;
    return blocks.run(r, axis, pool_.get());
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
  module.def("options", [] {
    nb::dict helps;
    for (const OptionInfo& option : all_options()) helps[nb::cast(option.name)] = option.help;
    return helps;
  });
  nb::class_<Plan>(module, "Plan")
      .def(nb::init<std::string_view, const nb::dict&>())
      .def_prop_ro("radius", [](const Plan& plan) { return plan.wide().radius(); })
      .def_prop_ro("ghosts", [](const Plan& plan) { return plan.wide().ghosts(); })
      .def_prop_ro("isa", [](const Plan& plan) { return name(plan.wide().isa()); })
      .def_prop_ro("samples", [](const Plan& plan) { return plan.wide().samples().size(); })
      .def_prop_ro("has_parts", [](const Plan& plan) { return plan.wide().samples().are_parts(); })
      .def("run", [](Plan& plan, bool single, int axis, const nb::dict& arrays) {
        return plan.run(single, axis, arrays);
      });
}

}  // namespace cweno::python
