// Works out how a call's fields go together, from the plan and from what its arrays show, and
// refuses what cannot.
#include "src/call/forms.hpp"
#include "src/plan/checks.hpp"

namespace cweno::detail {
namespace {

// The options that name fields must name those that the call has.
void check_named_fields(const Plan& plan, int fields) {
  if (plan.listed_fields != 0 && plan.listed_fields != fields)
    misuse("averages has ", fields, " fields, but the bounds are listed for ", plan.listed_fields);
  const auto check_odd = [&](int field) {
    if (field >= fields) misuse("odd holds ", field, ", but the fields are 0 to ", fields - 1);
  };
  for (const int field : plan.options.odd) check_odd(field);
  for (const auto& [axis, field] : plan.options.axis_odd) check_odd(field);
}

void check_fields_of_gas(const System& system, const IdealGas& gas) {
  const int own_fields = system.gas_fields();
  if (gas.magnetic && own_fields != 8)
    misuse("averages has ", system.fields,
           " fields, but a magnetised gas must have 8 (density, three velocities, pressure and "
           "three of B), and then its ",
           gas.scalars, " scalars");
  if (!gas.magnetic && (own_fields < 3 || own_fields > 5))
    misuse("averages has ", system.fields, " fields, but a gas must have 3, 4 or 5, and then its ",
           gas.scalars, " scalars");
  if (gas.normal > own_fields - 3)
    misuse("gas.normal is ", gas.normal, ", but must be from 0 to ", own_fields - 3);
}

void check_use_of_gas(const Plan& plan, Form form, const IdealGas& gas) {
  if (form == Form::flux && gas.magnetic)
    misuse(
        "gas.magnetic is set, but the fluxes of MHD depend on how the host keeps div B at 0: "
        "give its own flux, speed and eigenvectors");
  if (form == Form::flux && plan.ends.either(Boundary::zero))
    misuse("boundary is zero, but a gas with no density has no speed");
  if (form != Form::flux && plan.options.courant == 0.5)
    misuse("courant is 0.5, but that is for fluxes: faces need one below 0.5");
  const auto has_wall = [](const Ends& ends) { return ends.either(Boundary::mirror); };
  if (plan.is_box() && std::ranges::any_of(plan.axis_ends, has_wall) && plan.options.odd.empty() &&
      plan.options.axis_odd.empty())
    misuse(
        "a gas over several axes has a mirror, but which velocity that negates is not known: "
        "set odd for each axis");
}

}  // namespace

System system_of(const Plan& plan, Form form, Roles given, System seen) {
  System system = seen;
  if (!system.gas) system.gas = plan.options.gas;
  system.everywhere = plan.options.everywhere || (system.gas && system.gas->everywhere);
  system.odd = plan.options.odd;
  system.shared = plan.options.shared || system.guides > 0;
  system.coupled = plan.has_fields || system.gas || system.has_vectors || system.shared;
  // Waves belong to the faces along one axis. New averages are kept a gas, but are not projected.
  if (system.gas && (form == Form::box || form == Form::remap)) system.gas->characteristic = false;

  if (form == Form::flux && given.has(flux) == system.gas.has_value())
    misuse("outputs holds fluxes, so the call must have either a gas, or the flux and the speed");
  if (!system.coupled) return system;
  if (system.gas && system.has_vectors)
    misuse("a gas and eigenvectors are both given, but a call takes one");
  if (plan.options.input == Input::nodes && (system.gas || system.guides > 0))
    misuse("input is nodes, but those take no gas and no guide");
  if (system.shared) check_sharing(plan.scheme, system.projects());
  if (given.has(weights_from) && !takes_shares(plan, system))
    misuse(
        "weights_from is given, but a gas's waves and shared weights depend on the data in "
        "other ways");
  check_named_fields(plan, system.fields);
  if (system.gas) {
    check_gas(*system.gas);
    check_use_of_gas(plan, form, *system.gas);
    check_fields_of_gas(system, *system.gas);
  }
  return system;
}

bool takes_shares(const Plan& plan, const System& system) {
  return can_give(plan, shares) && !system.shared && !(system.gas && system.gas->characteristic);
}

}  // namespace cweno::detail
