#include "bindings/c/common.hpp"

namespace {

using namespace cweno::c;
using cweno::Reconstructor;
using cweno::detail::misuse;

// Calls run(reconstructor, averages, outputs) in the plan's precision.
template <class Run>
int with_views(const cweno_plan* plan, const cweno_block* averages, const cweno_outputs* outputs,
               const Run& run) {
  return guarded([&] {
    const cweno_outputs& o = *required("outputs", outputs);
    std::visit(
        [&]<class T>(const Reconstructor<T>& r) {
          cweno::Outputs<T> all;
#define CWENO_VIEW(name, ...) assign(#name, o.name, all.name);
          CWENO_OUTPUTS(CWENO_VIEW, CWENO_VIEW)
          run(r, view<const T>("averages", averages), all);
        },
        required("plan", plan)->reconstructor);
  });
}

int ask(const cweno_plan* plan, const auto& question) {
  return plan == nullptr ? -1 : std::visit(question, plan->reconstructor);
}

int run_named(const cweno_plan* plan, cweno_pool* pool, int axis,
              std::optional<cweno::IdealGas> gas, const cweno_named_block* blocks, size_t count,
              size_t* limited) {
  return guarded([&] {
    std::visit(
        [&]<class T>(const Reconstructor<T>& r) {
          cweno::NamedBlocks<T> named;
          for (const cweno_named_block& given : std::span(required("blocks", blocks), count)) {
            named.set(required("name", given.name),
                      [&](auto& block) { assign(given.name, given.block, block); });
          }
          const size_t total = named.run(r, axis, threads(pool), gas);
          if (limited != nullptr) *limited = total;
        },
        required("plan", plan)->reconstructor);
  });
}

template <class T>
int faces(const cweno_plan* plan, cweno_pool* pool, const T* averages, size_t count, T* lower,
          T* upper) {
  return guarded([&] {
    const auto* r = std::get_if<Reconstructor<T>>(&required("plan", plan)->reconstructor);
    if (r == nullptr) misuse("plan has the other precision, but must have the type of the arrays");
    if (count > PTRDIFF_MAX / 8 / sizeof(T))
      misuse("count is ", count, ", but the line must fit in memory");
    const size_t n = count - std::min(count, static_cast<size_t>(r->ghosts()) + r->upper_ghosts());
    if (pool == nullptr)
      r->faces({averages, count}, {lower, n}, {upper, n});
    else
      r->faces(*threads(pool), {averages, count}, {lower, n}, {upper, n});
  });
}

}  // namespace

const char* cweno_version() {
  return CWENO_VERSION;
}

const char* cweno_last_error() {
  return cweno::c::last_error;
}

int cweno_plan_create(cweno_plan** plan, const char* scheme, int type,
                      const cweno_options* options) {
  return guarded([&] {
    *required("plan", plan) = nullptr;
    const cweno::Scheme id = cweno::scheme_named(required("scheme", scheme));
    const cweno_options defaults;
    if (options == nullptr) options = &defaults;
    if (type == CWENO_DOUBLE)
      *plan = new cweno_plan{Reconstructor<double>(id, options->options())};
    else if (type == CWENO_FLOAT)
      *plan = new cweno_plan{Reconstructor<float>(id, options->options())};
    else
      misuse("type is ", type, ", but must be CWENO_DOUBLE or CWENO_FLOAT");
  });
}

void cweno_plan_destroy(cweno_plan* plan) {
  delete plan;
}

int cweno_plan_radius(const cweno_plan* plan) {
  return ask(plan, [](const auto& r) { return r.radius(); });
}

int cweno_plan_ghosts(const cweno_plan* plan) {
  return ask(plan, [](const auto& r) { return r.ghosts(); });
}

int cweno_plan_upper_ghosts(const cweno_plan* plan) {
  return ask(plan, [](const auto& r) { return r.upper_ghosts(); });
}

int cweno_plan_has_fields(const cweno_plan* plan) {
  return ask(plan, [](const auto& r) { return int{r.has_fields()}; });
}

int cweno_faces(const cweno_plan* plan, cweno_pool* pool, const double* averages, size_t count,
                double* lower, double* upper) {
  return faces(plan, pool, averages, count, lower, upper);
}

int cweno_faces_float(const cweno_plan* plan, cweno_pool* pool, const float* averages, size_t count,
                      float* lower, float* upper) {
  return faces(plan, pool, averages, count, lower, upper);
}

int cweno_run(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages, int axis,
              const cweno_outputs* outputs, size_t* limited) {
  return with_views(plan, averages, outputs, [&](const auto& r, const auto& in, const auto& out) {
    const size_t count = r.run(in, axis, out, threads(pool));
    if (limited != nullptr) *limited = count;
  });
}

int cweno_run_named(const cweno_plan* plan, cweno_pool* pool, int axis,
                    const cweno_named_block* blocks, size_t count, size_t* limited) {
  return run_named(plan, pool, axis, std::nullopt, blocks, count, limited);
}

int cweno_run_named_gas(const cweno_plan* plan, cweno_pool* pool, int axis, double gamma,
                        int normal, const cweno_named_block* blocks, size_t count,
                        size_t* limited) {
  return run_named(plan, pool, axis, cweno::IdealGas{gamma, normal}, blocks, count, limited);
}

int cweno_characteristic(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages,
                         int axis, const cweno_block* left, const cweno_block* right,
                         const cweno_outputs* outputs) {
  return with_views(plan, averages, outputs,
                    [&]<class T>(const Reconstructor<T>& r, const auto& in, const auto& out) {
                      r.characteristic(in, axis,
                                       cweno::Eigenvectors<T>{view<const T>("left", left),
                                                              view<const T>("right", right)},
                                       out, threads(pool));
                    });
}

int cweno_ideal_gas(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages, int axis,
                    double gamma, int normal, const cweno_outputs* outputs) {
  return with_views(plan, averages, outputs, [&](const auto& r, const auto& in, const auto& out) {
    r.characteristic(in, axis, cweno::IdealGas{gamma, normal}, out, threads(pool));
  });
}

int cweno_fill_ghosts(const cweno_block* block, int axis, int ghosts, const char* rule) {
  return cweno_fill_ends(block, axis, ghosts, rule, rule, nullptr, 0);
}

int cweno_fill_ends(const cweno_block* block, int axis, int ghosts, const char* lower,
                    const char* upper, const int* odd, size_t count) {
  return guarded([&] {
    const cweno::GhostRules rules{cweno::boundary_named(required("rule", lower)),
                                  cweno::boundary_named(required("rule", upper)),
                                  {count == 0 ? nullptr : required("odd", odd), count}};
    if (required("block", block)->type == CWENO_FLOAT)
      cweno::fill_ghosts(view<float>("block", block), axis, ghosts, rules);
    else
      cweno::fill_ghosts(view<double>("block", block), axis, ghosts, rules);
  });
}
